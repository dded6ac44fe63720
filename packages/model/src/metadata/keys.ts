import type { EntityType, TableMetadata } from './entity-type';
import type { Annotated, NavigationMetadata, Property } from './members';
import type { Deferral, ReferentialAction } from './sql-object';

/** What happens to dependents when their principal is deleted or they are taken from it. */
export enum DeleteBehavior {
  ClientSetNull = 'ClientSetNull',
  Restrict = 'Restrict',
  SetNull = 'SetNull',
  Cascade = 'Cascade',
  ClientCascade = 'ClientCascade',
  NoAction = 'NoAction',
  ClientNoAction = 'ClientNoAction',
}

/** A constraint or index in one table. Inheritance can repeat one key or index in several tables. */
export interface Placement {
  readonly table: TableMetadata;
  readonly name: string;
}

/** A primary or alternate key. */
export interface KeyMetadata extends Annotated {
  readonly declaringType: EntityType;
  readonly properties: readonly Property[];
  readonly isPrimary: boolean;
  /** Migrations make no constraint for it. */
  readonly isExcludedFromMigrations: boolean;
  readonly placements: readonly Placement[];
}

/** A one-to-many or one-to-one relationship. */
export interface ForeignKeyMetadata extends Annotated {
  readonly dependent: EntityType;
  readonly properties: readonly Property[];
  readonly principal: EntityType;
  readonly principalKey: KeyMetadata;
  readonly toPrincipal: NavigationMetadata | undefined;
  readonly toDependent: NavigationMetadata | undefined;
  readonly isUnique: boolean;
  readonly isRequired: boolean;
  /** The principal must have a dependent, which only an owner of one value in a table can demand. */
  readonly isRequiredDependent: boolean;
  /** The dependent is an owned value in a table of its own: always loaded with its owner, and deleted with it. */
  readonly isOwnership: boolean;
  readonly deleteBehavior: DeleteBehavior;
  /** Absent where the model does not say. */
  readonly onUpdate: ReferentialAction | undefined;
  readonly deferrable: Deferral | undefined;
  /** Migrations make no constraint for it. */
  readonly isExcludedFromMigrations: boolean;
  /** Empty when no constraint can be made: to or from a view, or to a principal spread over several tables. */
  readonly placements: readonly Placement[];
}

/** An index, declared or made for a foreign key, or a unique constraint that is no key. */
export interface IndexMetadata extends Annotated {
  readonly declaringType: EntityType;
  readonly properties: readonly Property[];
  readonly isUnique: boolean;
  /** One for each property. */
  readonly descending: readonly boolean[];
  readonly includedProperties: readonly Property[];
  readonly filter: string | undefined;
  readonly method: string | undefined;
  /** Operator classes, one for each property. */
  readonly operators: readonly (string | undefined)[];
  readonly nullsDistinct: boolean;
  /** It is a unique constraint, from `hasUniqueConstraint`. */
  readonly isConstraint: boolean;
  readonly deferrable: Deferral | undefined;
  readonly placements: readonly Placement[];
}

/** A check constraint. */
export interface CheckConstraint {
  readonly sql: string;
  readonly placements: readonly Placement[];
}
