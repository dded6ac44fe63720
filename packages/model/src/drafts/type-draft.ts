import type { ClassShape } from '../class-shapes/class-shapes';
import type { IndexSettings, KeySettings, TypeSettings } from '../configuration/setting-values';
import type { TypeConfiguration } from '../configuration/type-configuration';
import type { TableMetadata } from '../metadata/entity-type';
import type { Placement } from '../metadata/keys';
import { Settings } from '../precedence/settings';
import type { MemberDraft } from './member-draft';
import type { RelationshipDraft } from './relationship-draft';

/** A key, foreign key or index. */
export interface Constraint {
  readonly members: readonly MemberDraft[];
  readonly settings: Settings<KeySettings>;
  readonly placements: Placement[];
}

export interface KeyDraft extends Constraint {
  readonly type: TypeDraft;
}

export interface IndexDraft {
  readonly type: TypeDraft;
  readonly members: readonly MemberDraft[];
  /** Tells it apart from others on the same members. */
  readonly name: string | undefined;
  readonly settings: Settings<IndexSettings>;
  readonly isConstraint?: boolean;
  included: readonly MemberDraft[];
  readonly placements: Placement[];
}

/** An entity, a hidden join entity, or an owned value in one place, while the model is being built. */
export class TypeDraft {
  readonly settings = new Settings<TypeSettings>();
  /** What was said of this type itself: by decorators, then by fluent calls. */
  readonly configurations: TypeConfiguration[] = [];
  /** Its own members. Inherited ones are on the base. */
  readonly members = new Map<string, MemberDraft>();
  readonly unmapped = new Map<string, MemberDraft>();

  base: TypeDraft | undefined;
  readonly derived: TypeDraft[] = [];
  /** For a class that is in the model only through a navigation, the name of that. */
  reachedBy: string | undefined;
  /** For an owned value, the member that holds it. */
  owner: MemberDraft | undefined;
  storage: 'table' | 'inline' | 'json' = 'table';
  ownership: RelationshipDraft | undefined;
  /** For a join entity, its relationships to the two ends. */
  joins: readonly RelationshipDraft[] | undefined;
  /** For a join entity, such as `Boat.tags with Tag.boats`. */
  joinedNavigations: string | undefined;
  /** Where its class joins several relationships, the `usingEntity` calls that are about this one. */
  joinCalls: readonly TypeConfiguration[] | undefined;
  discriminator: MemberDraft | undefined;

  primaryKey: KeyDraft | undefined;
  readonly alternateKeys: KeyDraft[] = [];
  readonly indexes: IndexDraft[] = [];
  /** Those in which it, or one of its inline owned values, is the dependent. */
  readonly foreignKeys: RelationshipDraft[] = [];

  table: TableMetadata | undefined;
  linkName: string | undefined;

  constructor(
    readonly name: string,
    readonly shape: ClassShape | undefined,
  ) {}

  get displayName(): string {
    return this.owner?.displayName ?? this.name;
  }

  get root(): TypeDraft {
    return this.base?.root ?? this;
  }

  /** The type whose rows hold this one's values. */
  get host(): TypeDraft {
    return this.owner && this.storage !== 'table' ? this.owner.type.host : this;
  }

  get strategy(): TypeSettings['mappingStrategy'] {
    return this.root.settings.get('mappingStrategy') ?? 'tph';
  }

  /** Its own: the primary one, then the alternate ones. */
  get keys(): KeyDraft[] {
    return this.primaryKey ? [this.primaryKey, ...this.alternateKeys] : [...this.alternateKeys];
  }

  get isAbstract(): boolean {
    return this.shape?.isAbstract === true;
  }

  /** The root first, and this type last. */
  lineage(): TypeDraft[] {
    return this.base ? [...this.base.lineage(), this] : [this];
  }

  /** This type and all below it, level by level. */
  family(): TypeDraft[] {
    const family: TypeDraft[] = [this];
    for (const type of family) family.push(...type.derived);
    return family;
  }

  /** A mapped member, inherited or not. */
  find(name: string): MemberDraft | undefined {
    return this.members.get(name) ?? this.base?.find(name);
  }

  findUnmapped(name: string): MemberDraft | undefined {
    return this.unmapped.get(name) ?? this.base?.findUnmapped(name);
  }

  allMembers(): MemberDraft[] {
    return this.base ? [...this.base.allMembers(), ...this.members.values()] : [...this.members.values()];
  }

  /** Its own columns, with those of its inline owned values. */
  columns(): MemberDraft[] {
    const columns: MemberDraft[] = [];
    this.members.forEach((member) => {
      if (member.isColumn) columns.push(member);
      else if (member.target?.storage === 'inline') columns.push(...member.target.columns());
    });
    return columns;
  }
}

export function sameMembers(a: readonly MemberDraft[], b: readonly MemberDraft[]): boolean {
  return a.length === b.length && startsWith(a, b);
}

export function startsWith(members: readonly MemberDraft[], prefix: readonly MemberDraft[]): boolean {
  return prefix.every((member, index) => members[index] === member);
}

/** Such as `(pier, position)`. */
export function listMembers(members: readonly MemberDraft[]): string {
  return `(${members.map(({ path }) => path).join(', ')})`;
}
