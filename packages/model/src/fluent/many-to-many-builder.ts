import { isClass } from '../configuration/require-class';
import { type RelationshipConfiguration, TypeConfiguration } from '../configuration/type-configuration';
import { ModelError } from '../errors/model-error';
import type { EntityClass } from '../metadata/value-type';
import { at } from '../precedence/claim';
import type { EntityTypeBuilder } from './entity-type-builder';
import type { MemberName, MemberSelector } from './member-selector';
import { OneToManyBuilder, RelationshipBuilder } from './relationship-builders';
import { type Collection, completeRelationship, type Reference, type RelationshipStart } from './relationship-ends';

/** A join entity without a class, all of whose members are shadows. */
export type JoinRow = Record<string, unknown>;

type ConfigureJoin<Join extends object> = (join: EntityTypeBuilder<Join>) => unknown;
type ConfigureEnd<Join extends object, End> = (join: EntityTypeBuilder<Join>) => OneToManyBuilder<End, Join>;
type BuilderFactory = (join: TypeConfiguration) => EntityTypeBuilder<object>;

/** The result of `hasMany`, which waits for the other end. */
export class CollectionNavigationBuilder<T extends object, R extends object> {
  private readonly start: RelationshipStart;
  private readonly builderFor: BuilderFactory;

  /** @internal */
  constructor(start: RelationshipStart, builderFor: BuilderFactory) {
    this.start = start;
    this.builderFor = builderFor;
  }

  /** Makes it one-to-many, with the reference that points back, if there is one. */
  withOne(navigation?: MemberSelector<R, Reference<T>> | MemberName<R>): OneToManyBuilder<T, R> {
    return new OneToManyBuilder(this.start.model, completeRelationship(this.start, navigation, false));
  }

  /** Makes it many-to-many, with the collection that points back, if there is one. */
  withMany(navigation?: MemberSelector<R, Collection<T>> | MemberName<R>): ManyToManyBuilder<T, R> {
    return new ManyToManyBuilder(this.start, completeRelationship(this.start, navigation, true), this.builderFor);
  }
}

/** Configures a many-to-many relationship. */
export class ManyToManyBuilder<T extends object, R extends object> {
  private readonly start: RelationshipStart;
  private readonly relationship: RelationshipConfiguration;
  private readonly builderFor: BuilderFactory;

  /** @internal */
  constructor(start: RelationshipStart, relationship: RelationshipConfiguration, builderFor: BuilderFactory) {
    this.start = start;
    this.relationship = relationship;
    this.builderFor = builderFor;
  }

  /**
   * Configures the join entity: a class, a name, or by default a hidden one. `toTarget` and `toSource` give its
   * relationships to the class that `hasMany` points to and the one that it was called on. Returns the join's builder.
   */
  usingEntity(configure: ConfigureJoin<JoinRow>): EntityTypeBuilder<JoinRow>;
  usingEntity(
    toTarget: ConfigureEnd<JoinRow, R>,
    toSource: ConfigureEnd<JoinRow, T>,
    configure?: ConfigureJoin<JoinRow>,
  ): EntityTypeBuilder<JoinRow>;
  usingEntity<Join extends object>(join: EntityClass<Join>, configure?: ConfigureJoin<Join>): EntityTypeBuilder<Join>;
  usingEntity<Join extends object>(
    join: EntityClass<Join>,
    toTarget: ConfigureEnd<Join, R>,
    toSource: ConfigureEnd<Join, T>,
    configure?: ConfigureJoin<Join>,
  ): EntityTypeBuilder<Join>;
  usingEntity(name: string, configure?: ConfigureJoin<JoinRow>): EntityTypeBuilder<JoinRow>;
  usingEntity(
    name: string,
    toTarget: ConfigureEnd<JoinRow, R>,
    toSource: ConfigureEnd<JoinRow, T>,
    configure?: ConfigureJoin<JoinRow>,
  ): EntityTypeBuilder<JoinRow>;
  usingEntity(...args: unknown[]): unknown {
    const origin = this.start.model.origin();
    const [first] = args;
    const entity = typeof first === 'string' || isClass(first) ? first : undefined;
    const callbacks = args.slice(entity === undefined ? 0 : 1).filter(Boolean) as ConfigureJoin<object>[];
    const previous = this.relationship.join;
    const isNewClass = isClass(entity) && entity !== previous?.entity;
    const configuration = isNewClass
      ? this.start.model.join(entity, origin)
      : (previous?.configuration ?? new TypeConfiguration());
    const builder = this.builderFor(configuration);
    const results = callbacks.map((callback) => callback(builder));
    const ends = (results.length < 2 ? [] : results.slice(0, 2)).map((end) => {
      if (end instanceof RelationshipBuilder) return end.relationship;
      throw new ModelError(
        `The first two functions given to usingEntity${at(origin)} must each return a relationship, such as (join) => join.hasOne(Club).withMany().`,
      );
    });
    this.relationship.join = {
      entity: entity ?? previous?.entity,
      configuration,
      ends: ends[0] ? ends : (previous?.ends ?? []),
    };
    return builder;
  }
}
