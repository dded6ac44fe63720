import { CONVENTION_NAMES, type ConventionName } from '../configuration/convention-names';
import type { ModelConfiguration } from '../configuration/model-configuration';
import type { MemberSettings } from '../configuration/setting-values';
import { didYouMean } from '../errors/did-you-mean';
import { ModelError } from '../errors/model-error';
import type { ReflectedTypes } from '../member-types/reflected-types';
import type { Conversion, ScalarConstructor, ScalarName, ValueOf } from '../member-types/scalar-type';
import type { EntityClass } from '../metadata/value-type';
import { type NamingFunction, type NamingStyle, namingFor } from '../naming/naming';
import { Settings } from '../precedence/settings';
import { Builder } from './builder';
import type { Convention } from './convention';

/** What `configureConventions` is given. Decorators and fluent calls override all that it sets. */
export class ConventionsBuilder {
  private readonly model: ModelConfiguration;

  /** @internal */
  constructor(model: ModelConfiguration) {
    this.model = model;
  }

  /** Takes member types from a module that `keelson reflect` wrote. Call it once for each package. */
  useTypes(types: ReflectedTypes): this {
    if (typeof types?.classes !== 'function' || types.version !== 1) {
      const given = types?.version === undefined ? 'something else' : `version ${types.version}`;
      throw new ModelError(
        `useTypes reads version 1 of the \`types\` that \`keelson reflect\` writes, but was given ${given}. Run \`keelson reflect\` again with this release.`,
      );
    }
    this.model.reflectedTypes.push(types);
    return this;
  }

  /**
   * Chooses how the names that conventions make are spelled. Names that you give are never rewritten. With
   * `constraints: 'postgres'`, keys and indexes get Postgres's own names, such as `boats_pkey` and `boats_berth_id_fkey`.
   * @example conventions.useNaming('snake_case', { constraints: 'postgres' })
   */
  useNaming(naming: NamingStyle | NamingFunction, options?: { readonly constraints?: 'postgres' }): this {
    const constraints = options?.constraints;
    if (constraints !== undefined && constraints !== 'postgres') {
      throw new ModelError(`There is no naming '${constraints}' for constraints. Give 'postgres', or leave it out.`);
    }
    this.model.usesPostgresNames = constraints === 'postgres';
    this.model.naming = namingFor(naming);
    return this;
  }

  /** Configures every member of one type: `String`, `'decimal'`, `'enum'`, or a class with a conversion. */
  properties<const Type extends ScalarConstructor | ScalarName | 'enum'>(type: Type): PropertiesBuilder<ValueOf<Type>>;
  properties<Value extends object>(type: EntityClass<Value>): PropertiesBuilder<Value>;
  properties(type: ScalarConstructor | ScalarName | 'enum' | EntityClass): unknown {
    const settings = new Settings<MemberSettings>();
    this.model.typeDefaults.push({ type, settings });
    return new PropertiesBuilder(this.model, settings);
  }

  /** Adds a convention of your own. They run in the order in which they were added. */
  add(convention: Convention): this {
    if (
      typeof convention?.name !== 'string' ||
      typeof convention.apply !== 'function' ||
      typeof convention === 'function'
    ) {
      throw new ModelError('conventions.add takes an object with a `name` and an `apply(model)` method.');
    }
    this.model.addedConventions.push(convention);
    return this;
  }

  /** Turns a built-in convention off. */
  remove(name: ConventionName): this {
    if (!CONVENTION_NAMES.includes(name)) {
      throw new ModelError(
        `There is no built-in convention '${name}'.${didYouMean(String(name), CONVENTION_NAMES)} They are ${CONVENTION_NAMES.join(', ')}.`,
      );
    }
    this.model.removedConventions.add(name);
    return this;
  }
}

/** Configures every member of one type. */
export class PropertiesBuilder<Value> extends Builder<MemberSettings> {
  /** Limits their length. */
  haveMaxLength(maxLength: number): this {
    return this.set({ maxLength });
  }

  /** Gives their digits, in all and after the point. */
  havePrecision(precision: number, scale?: number): this {
    return this.set(scale === undefined ? { precision } : { precision, scale });
  }

  /** Gives their Postgres type. */
  haveColumnType(columnType: string): this {
    return this.set({ columnType });
  }

  /** Stores them as another type. */
  haveConversion<Stored>(conversion: Conversion<Value, Stored> | ScalarConstructor): this {
    return this.set({ conversion });
  }

  /** Gives their collation. */
  useCollation(collation: string): this {
    return this.set({ collation });
  }
}
