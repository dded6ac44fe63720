import type { QueryFilter } from '../metadata/entity-type';
import type { EntityClass } from '../metadata/value-type';
import type { Origin } from '../precedence/claim';
import { Settings } from '../precedence/settings';
import type { IndexSettings, KeySettings, MemberSettings, RelationshipSettings, TypeSettings } from './setting-values';

export interface MemberConfiguration {
  readonly settings: Settings<MemberSettings>;
  /** Where the member was first named. */
  readonly origin: Origin;
  /** What `ownsOne` or `ownsMany` said about the value. */
  owned?: TypeConfiguration;
}

export interface KeyConfiguration {
  readonly members: readonly string[];
  readonly settings: Settings<KeySettings>;
  readonly origin: Origin;
}

export interface IndexConfiguration {
  readonly members: readonly string[];
  /** A name makes an index distinct from others on the same members. */
  readonly name: string | undefined;
  /** Set when declared on a member: its place among the members that share the name. */
  readonly position?: number;
  /** Set by `hasUniqueConstraint`. */
  readonly isConstraint?: boolean;
  readonly settings: Settings<IndexSettings>;
  readonly origin: Origin;
}

/** One `hasOne` or `hasMany` call, completed by its `withOne` or `withMany`. */
export interface RelationshipConfiguration {
  readonly navigation: string | undefined;
  readonly target: EntityClass | undefined;
  readonly hasMany: boolean;
  readonly inverse: string | undefined;
  readonly withMany: boolean;
  readonly settings: Settings<RelationshipSettings>;
  readonly origin: Origin;
  join?: JoinConfiguration;
}

/** One `usingEntity` call. */
export interface JoinConfiguration {
  readonly entity: EntityClass | string | undefined;
  readonly configuration: TypeConfiguration;
  /** The join's relationships to the target and to the declaring class, where they were spelled out. */
  readonly ends: readonly RelationshipConfiguration[];
}

/** What the decorators of one class, or the fluent calls for one type, have said. Nothing here is decided yet. */
export class TypeConfiguration {
  readonly settings = new Settings<TypeSettings>();
  readonly members = new Map<string, MemberConfiguration>();
  readonly primaryKey = new Settings<KeySettings>();
  readonly ownership = new Settings<RelationshipSettings>();
  readonly alternateKeys: KeyConfiguration[] = [];
  readonly indexes: IndexConfiguration[] = [];
  readonly relationships: RelationshipConfiguration[] = [];
  readonly checks: { readonly name: string; readonly sql: string; readonly origin: Origin }[] = [];
  readonly filters: (QueryFilter & { readonly origin: Origin })[] = [];
  readonly seeds: { readonly row: object; readonly origin: Origin }[] = [];

  /** `subject` is the class that the fluent calls are for, where they are for one. */
  constructor(readonly subject?: EntityClass) {}

  member(name: string, origin: Origin): MemberConfiguration {
    let member = this.members.get(name);
    if (!member) {
      member = { settings: new Settings(), origin };
      this.members.set(name, member);
    }
    return member;
  }
}
