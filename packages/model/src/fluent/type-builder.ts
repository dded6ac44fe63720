import { isClass } from '../configuration/require-class';
import type { MemberSettings, PropertyAccessMode } from '../configuration/setting-values';
import { type MemberConfiguration, TypeConfiguration } from '../configuration/type-configuration';
import type { ScalarType, ValueOf } from '../member-types/scalar-type';
import type { EntityClass } from '../metadata/value-type';
import type { Origin } from '../precedence/claim';
import { Settings } from '../precedence/settings';
import { IndexBuilder } from './index-builder';
import { KeyBuilder } from './key-builder';
import { type MemberList, type MemberName, type MemberSelector, selectMember, selectMembers } from './member-selector';
import { NavigationBuilder } from './navigation-builder';
import { PropertyBuilder } from './property-builder';
import { OwnershipBuilder } from './relationship-builders';
import type { RelationshipStart } from './relationship-ends';
import { type Collection, type Reference, ReferenceNavigationBuilder, type Related } from './relationship-ends';
import { TableBuilder } from './table-builder';

type SeedValue<Value> = Value extends Date | Uint8Array | readonly unknown[] | string | number
  ? Value
  : Value extends object
    ? Partial<Value>
    : Value;

/** A seed row: an instance, or its members' values, with shadow members by name. */
export type SeedData<T> = T | ({ [Name in keyof T]?: SeedValue<T[Name]> } & Record<string, unknown>);

type ConfigureTable = (table: TableBuilder) => unknown;

/** What entities and owned values can both be told. */
export abstract class TypeBuilder<T extends object> extends TableBuilder {
  /** Stands for the class's name wherever one is stored or derived, so that a bundler cannot change the schema. */
  hasName(name: string): this {
    return this.set({ name });
  }

  /** Names the table. Without a schema it is in the default one. */
  toTable(configure: ConfigureTable): this;
  toTable(name: string, configure?: ConfigureTable): this;
  toTable(name: string, schema: string | undefined, configure?: ConfigureTable): this;
  toTable(...args: (string | ConfigureTable | undefined)[]): this {
    const [table, schema] = args;
    if (typeof table !== 'function')
      this.set({ table, schema: typeof schema === 'string' ? schema : null, view: false });
    args.find((arg) => typeof arg === 'function')?.(new TableBuilder(this.model, this.type));
    return this;
  }

  /** Maps a member to a column. With a type, it declares a shadow member, or reaches a private field. */
  property<Value>(selector: MemberSelector<T, Value>): PropertyBuilder<Value>;
  property<Name extends MemberName<T>>(name: Name): PropertyBuilder<T[Name]>;
  property<const Type extends ScalarType>(name: string, type: Type): PropertyBuilder<ValueOf<Type> | null>;
  property(selector: unknown, type?: ScalarType): PropertyBuilder<never> {
    const origin = this.model.origin();
    const { settings } = this.map(selector, 'property', origin);
    if (type !== undefined) settings.claim('type', type, origin);
    return new PropertyBuilder(this.model, settings);
  }

  /** Configures a navigation or an owned value as a member. */
  navigation(selector: MemberSelector<T, Reference<object>> | MemberName<T>): NavigationBuilder {
    const origin = this.model.origin();
    return new NavigationBuilder(this.model, this.type.member(selectMember(selector, origin), origin).settings);
  }

  /** Leaves a member out of the model. */
  ignore(selector: MemberSelector<T> | MemberName<T>): this {
    this.map(selector, 'ignored', this.model.origin());
    return this;
  }

  /** Gives the members of the primary key, in order. */
  hasKey(...members: MemberList<T>): KeyBuilder {
    const origin = this.model.origin();
    this.settings.claim('primaryKey', selectMembers(members, origin), origin);
    return new KeyBuilder(this.model, this.type.primaryKey);
  }

  /** Adds an index, or changes the one on the same members. With a name, it is told apart from others on them. */
  hasIndex(...members: MemberList<T>): IndexBuilder<T>;
  hasIndex(members: MemberSelector<T> | readonly string[], name?: string): IndexBuilder<T>;
  hasIndex(...args: unknown[]): IndexBuilder<T> {
    const origin = this.model.origin();
    const [first, second] = args;
    const members = selectMembers(Array.isArray(first) ? first : args, origin);
    const name = typeof first === 'string' ? undefined : (second as string | undefined);
    const index = { members, name, settings: new Settings<never>(), origin };
    this.type.indexes.push(index);
    return new IndexBuilder(this.model, index.settings);
  }

  /** Starts a relationship in which this type refers to one other: by navigation, by class, or by both. */
  hasOne<R extends object>(navigation: MemberSelector<T, Reference<R>>): ReferenceNavigationBuilder<T, R>;
  hasOne<R extends object>(
    target: EntityClass<R>,
    navigation?: MemberSelector<T, Reference<R>> | string,
  ): ReferenceNavigationBuilder<T, R>;
  hasOne<Name extends MemberName<T>>(navigation: Name): ReferenceNavigationBuilder<T, Related<T[Name]>>;
  hasOne(first: unknown, second?: unknown): unknown {
    return new ReferenceNavigationBuilder(this.relate(first, second, false, this.model.origin()));
  }

  /** Makes a member an owned value, stored in this type's table unless told otherwise. */
  ownsOne<R extends object>(navigation: MemberSelector<T, Reference<R>>): OwnedNavigationBuilder<T, R>;
  ownsOne<R extends object>(
    navigation: MemberSelector<T, Reference<R>>,
    configure: (owned: OwnedNavigationBuilder<T, R>) => unknown,
  ): this;
  ownsOne(navigation: unknown, configure?: (owned: never) => unknown): unknown {
    return this.own(navigation, false, configure, this.model.origin());
  }

  /** Makes a member a collection of owned values, stored in a table of its own unless told otherwise. */
  ownsMany<R extends object>(navigation: MemberSelector<T, Collection<R>>): OwnedNavigationBuilder<T, R>;
  ownsMany<R extends object>(
    navigation: MemberSelector<T, Collection<R>>,
    configure: (owned: OwnedNavigationBuilder<T, R>) => unknown,
  ): this;
  ownsMany(navigation: unknown, configure?: (owned: never) => unknown): unknown {
    return this.own(navigation, true, configure, this.model.origin());
  }

  /** Adds rows that the schema is created with. Each needs its key. */
  hasData(...rows: (SeedData<T> | readonly SeedData<T>[])[]): this {
    const origin = this.model.origin();
    for (const row of rows.flat()) this.type.seeds.push({ row: row as object, origin });
    return this;
  }

  /** Says when backing fields are used instead of accessors, for all members. */
  usePropertyAccessMode(accessMode: PropertyAccessMode): this {
    return this.set({ accessMode });
  }

  /** @internal */
  protected relate(first: unknown, second: unknown, hasMany: boolean, origin: Origin): RelationshipStart {
    const [target, selector] = isClass(first) ? [first, second] : [undefined, first];
    const navigation = target && selector === undefined ? undefined : selectMember(selector, origin);
    if (target) this.model.entity(target, origin);
    if (navigation !== undefined) {
      const { settings } = this.map(navigation, 'navigation', origin);
      settings.claim('collection', hasMany, origin);
      if (target) settings.claim('target', () => (hasMany ? [target] : target), origin);
    }
    return { model: this.model, type: this.type, navigation, target, hasMany, origin };
  }

  private own(
    selector: unknown,
    many: boolean,
    configure: ((owned: never) => unknown) | undefined,
    origin: Origin,
  ): unknown {
    const member = this.map(selector, 'owned', origin);
    member.settings.claim('collection', many, origin);
    member.owned ??= new TypeConfiguration();
    const builder = new OwnedNavigationBuilder(this.model, member.owned, member);
    configure?.(builder as never);
    return configure ? this : builder;
  }

  private map(selector: unknown, mapping: MemberSettings['mapping'], origin: Origin): MemberConfiguration {
    const member = this.type.member(selectMember(selector, origin), origin);
    if (member.settings.get('mapping') !== mapping) member.settings.claim('mapping', mapping, origin);
    return member;
  }
}

/** Configures an owned value, or a collection of them, in one place where it is used. */
export class OwnedNavigationBuilder<Owner extends object, T extends object> extends TypeBuilder<T> {
  private readonly member: MemberConfiguration;

  /** @internal */
  constructor(model: RelationshipStart['model'], type: TypeConfiguration, member: MemberConfiguration) {
    super(model, type);
    this.member = member;
  }

  /** Stores the value in one `jsonb` column of its owner, named after the member by default. */
  toJson(columnName?: string): this {
    return this.set(columnName === undefined ? { json: true } : { json: true, jsonColumn: columnName });
  }

  /** Names the key of this value within the JSON value that holds it. */
  hasJsonPropertyName(name: string): this {
    this.member.settings.claim('jsonName', name, this.model.origin());
    return this;
  }

  /** Configures the relationship to the owner, and names the member that points back to it, if any. */
  withOwner(navigation?: MemberSelector<T, Reference<Owner>> | MemberName<T>): OwnershipBuilder<Owner, T> {
    const origin = this.model.origin();
    if (navigation !== undefined) this.settings.claim('ownerNavigation', selectMember(navigation, origin), origin);
    return new OwnershipBuilder(this.model, this.type.ownership);
  }
}
