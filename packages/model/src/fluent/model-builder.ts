import type { ModelConfiguration } from '../configuration/model-configuration';
import { isClass, requireClass } from '../configuration/require-class';
import type { PropertyAccessMode, SequenceSettings } from '../configuration/setting-values';
import { ModelError } from '../errors/model-error';
import { type EnumObject, enumLabels, enumMembers } from '../member-types/scalar-type';
import type { EntityClass } from '../metadata/value-type';
import { at, type Origin } from '../precedence/claim';
import { Settings } from '../precedence/settings';
import type { ConventionEntityType } from './convention';
import { DatabaseObjectsBuilder } from './database-objects-builder';
import { EntityTypeBuilder } from './entity-type-builder';
import type { JoinRow } from './many-to-many-builder';
import { SequenceBuilder } from './sequence-builder';

/** The configuration of one entity, kept in a class of its own. */
export interface EntityTypeConfiguration<T extends object> {
  readonly entity: EntityClass<T>;
  configure(builder: EntityTypeBuilder<T>): void;
}

/** What `onModelCreating` is given. Its calls override decorators and conventions. */
export class ModelBuilder extends DatabaseObjectsBuilder {
  /** @internal */
  constructor(model: ModelConfiguration) {
    super(model, model.settings);
  }

  /** Puts a class in the model, and configures it. */
  entity<T extends object>(entityClass: EntityClass<T>): EntityTypeBuilder<T>;
  entity<T extends object>(entityClass: EntityClass<T>, configure: (entity: EntityTypeBuilder<T>) => unknown): this;
  entity(entityClass: EntityClass, configure?: (entity: EntityTypeBuilder<object>) => unknown): unknown {
    requireClass(entityClass, 'model.entity');
    const builder = new EntityTypeBuilder(this.model, this.model.entity(entityClass));
    configure?.(builder);
    return configure ? this : builder;
  }

  /**
   * Configures every entity, or every one that is or extends `base`, once the entities are known. `base` does not
   * enter the model. A call on the class itself wins, before or after this one.
   *
   * @example
   * model.entities(Audited, (entity, type) => entity.hasIndex((e) => e.createdAt).hasDatabaseName(`${type.name}_age`));
   */
  entities(configure: (entity: EntityTypeBuilder<JoinRow>, type: ConventionEntityType) => unknown): this;
  entities<T extends object>(
    base: EntityClass<T>,
    configure: (entity: EntityTypeBuilder<T>, type: ConventionEntityType) => unknown,
  ): this;
  entities(...args: unknown[]): this {
    const [base, configure] = args.length > 1 ? args : [undefined, args[0]];
    if (args.length > 1) requireClass(base, 'model.entities');
    if (typeof configure !== 'function' || isClass(configure)) {
      throw new ModelError(
        `model.entities${at(this.model.origin())} needs a function that configures each entity, such as model.entities(Base, (entity) => entity.hasIndex('createdAt')).`,
      );
    }
    this.model.entityRules.push({
      base: base as EntityClass | undefined,
      configure: configure as () => unknown,
      author: { ...this.model.author, isGeneral: true },
      done: new Map(),
    });
    return this;
  }

  /** Leaves a class out of the model, with every navigation to it. */
  ignore(entityClass: EntityClass): this {
    requireClass(entityClass, 'model.ignore');
    this.model.type(entityClass).settings.claim('mapping', 'ignored', this.model.origin());
    return this;
  }

  /** Makes a class an owned value wherever it is used. */
  owned(ownedClass: EntityClass): this {
    requireClass(ownedClass, 'model.owned');
    this.model.type(ownedClass).settings.claim('mapping', 'owned', this.model.origin());
    return this;
  }

  /** Applies the configuration of one entity. */
  applyConfiguration<T extends object>(configuration: EntityTypeConfiguration<T>): this {
    this.apply(configuration, this.model.origin());
    return this;
  }

  /** Applies every configuration that a module exports, as a class or as an object, in the order of their names. */
  applyConfigurationsFrom(module: object): this {
    const origin = this.model.origin();
    const exported = new Set(
      Object.keys(module)
        .sort()
        .map((name): unknown => Reflect.get(module, name)),
    );
    const configurations = [...exported]
      .map((value) => (isClass(value) && hasConfigure(value.prototype) ? construct(value, origin) : value))
      .filter((value) => hasConfigure(value) && 'entity' in value);
    if (configurations.length === 0) {
      throw new ModelError(
        `applyConfigurationsFrom${at(origin)} found nothing with \`entity\` and \`configure\`. Give it a whole module, from \`import * as configurations\`.`,
      );
    }
    for (const configuration of configurations) this.apply(configuration as EntityTypeConfiguration<object>, origin);
    return this;
  }

  /** The schema of every table, sequence and enum that does not name its own. */
  hasDefaultSchema(defaultSchema: string): this {
    return this.set({ defaultSchema });
  }

  /**
   * The table in which a database records this context's migrations. Without `schema`, it is in the connection's
   * default one. The default is `__keelson_migrations`.
   *
   * @example
   * model.hasDefaultSchema('billing').hasMigrationsHistoryTable('history', 'billing');
   */
  hasMigrationsHistoryTable(name: string, schema?: string): this {
    if ([name, schema ?? name].some((each) => typeof each !== 'string' || each === '')) {
      throw new ModelError(
        `hasMigrationsHistoryTable${at(this.model.origin())} takes a table's name and perhaps a schema's, and neither may be empty.`,
      );
    }
    return this.set({
      migrationsHistoryTable: Object.freeze(typeof schema === 'string' ? { name, schema } : { name }),
    });
  }

  /** Adds a sequence, or configures the one of that name. */
  hasSequence(name: string, schema?: string): SequenceBuilder {
    const settings = new Settings<SequenceSettings>();
    this.model.sequences.push({ name, schema, settings });
    return new SequenceBuilder(this.model, settings);
  }

  /** Adds a native enum type, from its labels or from a TypeScript enum. `hasColumnType(name)` puts a member in it. */
  hasPostgresEnum(name: string, labels: readonly string[] | EnumObject, schema?: string): this {
    this.model.enums.push({
      name,
      schema,
      labels: Array.isArray(labels) ? [...labels] : enumLabels(enumMembers(labels as EnumObject)),
    });
    return this;
  }

  /** Makes the schema install an extension, such as `citext`. With `schema`, its objects are put there. */
  hasPostgresExtension(name: string, schema?: string): this {
    this.model.extensions.set(name, schema ?? this.model.extensions.get(name));
    return this;
  }

  /** Says when backing fields are used instead of accessors, for the whole model. */
  usePropertyAccessMode(accessMode: PropertyAccessMode): this {
    return this.set({ accessMode });
  }

  private apply<T extends object>(configuration: EntityTypeConfiguration<T>, origin: Origin): void {
    requireClass(configuration.entity, "A configuration's `entity`");
    configuration.configure(new EntityTypeBuilder(this.model, this.model.entity(configuration.entity, origin)));
  }
}

function hasConfigure(value: unknown): value is object {
  return typeof value === 'object' && value !== null && typeof Reflect.get(value, 'configure') === 'function';
}

function construct(configuration: EntityClass, origin: Origin): unknown {
  if (configuration.length === 0) return Reflect.construct(configuration, []);
  throw new ModelError(
    `applyConfigurationsFrom${at(origin)} cannot make a ${configuration.name}, whose constructor takes arguments. Keep it out of the module, and give an instance to applyConfiguration.`,
  );
}
