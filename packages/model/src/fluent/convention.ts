import type { DeleteBehavior } from '../metadata/keys';
import type { Annotated } from '../metadata/members';
import type { EntityClass, ValueKind } from '../metadata/value-type';
import type { EntityTypeBuilder } from './entity-type-builder';
import type { JoinRow } from './many-to-many-builder';
import type { ModelBuilder } from './model-builder';
import type { PropertyBuilder } from './property-builder';

/**
 * A rule of your own. It sees the entities, members, keys and relationships found so far, and uses the usual
 * builders. What it sets beats the built-in conventions, and loses to decorators and fluent calls.
 */
export interface Convention {
  /** What `explain` gives as the reason for its settings. */
  readonly name: string;
  apply(model: ConventionModel): void;
}

/** The model as a convention sees it. */
export interface ConventionModel {
  /** The classes that are entities. */
  readonly entityTypes: readonly ConventionEntityType[];
  readonly builder: ModelBuilder;
}

/** An entity as a convention sees it. Its lists hold what it does not inherit from a mapped base. */
export interface ConventionEntityType extends Annotated {
  readonly name: string;
  readonly class: EntityClass;
  readonly baseClass: EntityClass | undefined;
  /** Those of its owned values too. */
  readonly properties: readonly ConventionProperty[];
  readonly foreignKeys: readonly ConventionForeignKey[];
  readonly builder: EntityTypeBuilder<JoinRow>;
}

/** A property as a convention sees it. */
export interface ConventionProperty extends Annotated {
  readonly name: string;
  readonly kind: ValueKind | undefined;
  readonly isRequired: boolean;
  readonly isKey: boolean;
  readonly isForeignKey: boolean;
  readonly builder: PropertyBuilder;
}

/** A relationship in which an entity is the dependent, as a convention sees it. */
export interface ConventionForeignKey {
  readonly members: readonly string[];
  readonly principalClass: EntityClass | undefined;
  readonly isRequired: boolean;
  onDelete(behavior: DeleteBehavior): void;
}
