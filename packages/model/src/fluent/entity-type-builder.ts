import type { ModelConfiguration } from '../configuration/model-configuration';
import { isClass, requireClass } from '../configuration/require-class';
import type { IndexSettings, KeySettings } from '../configuration/setting-values';
import type { TypeConfiguration } from '../configuration/type-configuration';
import { ModelError } from '../errors/model-error';
import type { Condition, EntityExpression } from '../expressions';
import type { ScalarType } from '../member-types/scalar-type';
import type { EntityClass } from '../metadata/value-type';
import { at } from '../precedence/claim';
import { Settings } from '../precedence/settings';
import type { ViewOptions } from '../sql-objects/options';
import { KeyBuilder } from './key-builder';
import { CollectionNavigationBuilder } from './many-to-many-builder';
import { type MemberList, type MemberName, type MemberSelector, selectMember, selectMembers } from './member-selector';
import type { Collection, Related } from './relationship-ends';
import { TypeBuilder } from './type-builder';
import { UniqueConstraintBuilder } from './unique-constraint-builder';

/** How far a query filter reaches. */
export interface QueryFilterOptions {
  /** Writes obey it too: a row outside it cannot be updated, deleted or pointed at, and none can be put outside it. */
  readonly enforce?: boolean;
}

type FilterPredicate<T, Context> = (entity: EntityExpression<T>, context: Context) => Condition;

/** Configures an entity. */
export class EntityTypeBuilder<T extends object> extends TypeBuilder<T> {
  /**
   * Maps the class to a view. With a `definition`, Keelson creates it; without one, it only reads it.
   * @example moored.toView('moored_boats', { definition: 'select * from boats where berth_id is not null' })
   */
  toView(name: string, options: ViewOptions): this;
  toView(name: string, schema?: string, options?: ViewOptions): this;
  toView(name: string, ...rest: (string | ViewOptions | undefined)[]): this {
    const schema = rest.find((arg) => typeof arg === 'string') ?? null;
    const definition = rest.find((arg) => typeof arg === 'object');
    return this.set({ table: name, schema, view: true, ...(definition && { definition }) });
  }

  /**
   * Adds a unique constraint whose members, unlike those of an alternate key, may be null and may change.
   * @example user.hasUniqueConstraint((u) => u.email)
   */
  hasUniqueConstraint(...members: MemberList<T>): UniqueConstraintBuilder {
    const origin = this.model.origin();
    const settings = new Settings<IndexSettings>();
    settings.claim('unique', true, origin);
    this.type.indexes.push({
      members: selectMembers(members, origin),
      name: undefined,
      isConstraint: true,
      settings,
      origin,
    });
    return new UniqueConstraintBuilder(this.model, settings);
  }

  /** The class has no key. It can be queried, but is never tracked or saved. */
  hasNoKey(): this {
    return this.set({ primaryKey: null });
  }

  /** Adds a unique constraint that foreign keys may point to. */
  hasAlternateKey(...members: MemberList<T>): KeyBuilder {
    const origin = this.model.origin();
    const settings = new Settings<KeySettings>();
    this.type.alternateKeys.push({ members: selectMembers(members, origin), settings, origin });
    return new KeyBuilder(this.model, settings);
  }

  /** Starts a relationship in which this type has many of another: by navigation, by class, or by both. */
  hasMany<R extends object>(navigation: MemberSelector<T, Collection<R>>): CollectionNavigationBuilder<T, R>;
  hasMany<R extends object>(
    target: EntityClass<R>,
    navigation?: MemberSelector<T, Collection<R>> | string,
  ): CollectionNavigationBuilder<T, R>;
  hasMany<Name extends MemberName<T>>(navigation: Name): CollectionNavigationBuilder<T, Related<T[Name]>>;
  hasMany(first: unknown, second?: unknown): unknown {
    const start = this.relate(first, second, true, this.model.origin());
    return new CollectionNavigationBuilder(start, (join) => new EntityTypeBuilder(this.model, join));
  }

  /**
   * Adds a predicate to every query of the class. Several all apply; a later one replaces one of the same name.
   *
   * @example
   * model.entity(Task).hasQueryFilter('tenant', (t, db: App) => t.orgId.eq(db.orgId), { enforce: true });
   */
  hasQueryFilter<Context>(predicate: FilterPredicate<T, Context>, options?: QueryFilterOptions): this;
  hasQueryFilter<Context>(name: string, predicate: FilterPredicate<T, Context>, options?: QueryFilterOptions): this;
  hasQueryFilter(...args: unknown[]): this {
    const origin = this.model.origin();
    const name = typeof args[0] === 'string' ? (args.shift() as string) : undefined;
    const [predicate, options] = args as [() => unknown, QueryFilterOptions?];
    const { enforce = false, ...others } = options ?? {};
    // A guard that is misspelt must not be off without a word.
    if (typeof enforce !== 'boolean' || Object.keys(others).length > 0 || typeof (options ?? {}) !== 'object') {
      throw new ModelError(`The options of hasQueryFilter${at(origin)} must be { enforce: true }, or be left out.`);
    }
    const filter = name === undefined ? 'a query filter' : `the query filter '${name}'`;
    const role = `${filter} of ${this.type.subject?.name ?? 'a join'}${enforce ? ', enforced,' : ''}`;
    this.type.filters.push({ name, predicate: this.model.adopt(predicate, role), isEnforced: enforce, origin });
    return this;
  }

  /** Names the mapped class that this one derives from. With `null`, it stands alone. */
  hasBaseType(baseType: EntityClass | null): this {
    if (baseType !== null) {
      requireClass(baseType, 'hasBaseType');
      this.model.entity(baseType, this.model.origin());
    }
    return this.set({ baseType });
  }

  /** Stores the whole hierarchy in one table, with a discriminator. This is the default. */
  useTphMappingStrategy(): this {
    return this.set({ mappingStrategy: 'tph' });
  }

  /** Gives each class of the hierarchy a table for its own members, joined on the key. */
  useTptMappingStrategy(): this {
    return this.set({ mappingStrategy: 'tpt' });
  }

  /** Gives each concrete class of the hierarchy a table with all of its members. */
  useTpcMappingStrategy(): this {
    return this.set({ mappingStrategy: 'tpc' });
  }

  /** Names the member that tells the classes of a hierarchy apart. A name that the class lacks makes a shadow. */
  hasDiscriminator(member: MemberSelector<T> | string = 'discriminator', type?: ScalarType): DiscriminatorBuilder<T> {
    const origin = this.model.origin();
    const name = selectMember(member, origin);
    this.settings.claim('discriminator', name, origin);
    const { settings } = this.type.member(name, origin);
    settings.claim('mapping', 'property', origin);
    if (type !== undefined) settings.claim('type', type, origin);
    return new DiscriminatorBuilder(this.model, this.type);
  }
}

/** Gives each class of a hierarchy its discriminator value. */
export class DiscriminatorBuilder<T extends object> {
  private readonly model: ModelConfiguration;
  private readonly root: TypeConfiguration;

  /** @internal */
  constructor(model: ModelConfiguration, root: TypeConfiguration) {
    this.model = model;
    this.root = root;
  }

  /** Sets the value of a class, which this puts in the model, or of the root. */
  hasValue(value: string | number | bigint | boolean): this;
  hasValue(entityClass: EntityClass<T>, value: string | number | bigint | boolean): this;
  hasValue(...args: unknown[]): this {
    const origin = this.model.origin();
    if (args.length > 1) requireClass(args[0], 'hasValue');
    const type = isClass(args[0]) ? this.model.entity(args[0], origin) : this.root;
    type.settings.claim('discriminatorValue', args.at(-1), origin);
    return this;
  }
}
