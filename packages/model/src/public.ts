export type { ConventionName } from './configuration/convention-names';
export type { PropertyAccessMode, RangeBound } from './configuration/setting-values';
export type {
  EntityDecorator,
  EntityOrMemberDecorator,
  MemberDecorator,
  RelationshipDecorator,
} from './decorators/decorator-types';
export * from './decorators/keys-and-indexes';
export * from './decorators/mapping';
export * from './decorators/relationships';
export * from './decorators/schema-objects';
export * from './decorators/service';
export * from './decorators/validation';
export { KeelsonError } from './errors/keelson-error';
export { ModelError } from './errors/model-error';
export type * from './expressions';
export type {
  Convention,
  ConventionEntityType,
  ConventionForeignKey,
  ConventionModel,
  ConventionProperty,
} from './fluent/convention';
export type { ConventionsBuilder, PropertiesBuilder } from './fluent/conventions-builder';
export type { DiscriminatorBuilder, EntityTypeBuilder, QueryFilterOptions } from './fluent/entity-type-builder';
export type { IndexBuilder } from './fluent/index-builder';
export type { KeyBuilder } from './fluent/key-builder';
export type { CollectionNavigationBuilder, JoinRow, ManyToManyBuilder } from './fluent/many-to-many-builder';
export type { EntityTypeConfiguration, ModelBuilder } from './fluent/model-builder';
export type { NavigationBuilder } from './fluent/navigation-builder';
export type { PropertyBuilder } from './fluent/property-builder';
export type { OneToManyBuilder, OneToOneBuilder, OwnershipBuilder } from './fluent/relationship-builders';
export type { ReferenceNavigationBuilder } from './fluent/relationship-ends';
export type { SequenceBuilder } from './fluent/sequence-builder';
export type { TableBuilder } from './fluent/table-builder';
export type { OwnedNavigationBuilder, SeedData } from './fluent/type-builder';
export type { UniqueConstraintBuilder } from './fluent/unique-constraint-builder';
export type { DateOnly, Decimal, Double, Json, Ref, Uuid, Vector } from './member-types/aliases';
export type { ReflectedClass, ReflectedMember, ReflectedTypes } from './member-types/reflected-types';
export type { Conversion, ScalarType } from './member-types/scalar-type';
export type * from './metadata/entity-type';
export * from './metadata/keys';
export type * from './metadata/members';
export type * from './metadata/model';
export type * from './metadata/sql-object';
export type * from './metadata/value-type';
export type { NameKind, NamingFunction, NamingStyle } from './naming/naming';
export type * from './sql-objects/options';
