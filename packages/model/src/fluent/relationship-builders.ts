import type { ModelConfiguration } from '../configuration/model-configuration';
import { requireClass } from '../configuration/require-class';
import type { RelationshipSettings } from '../configuration/setting-values';
import type { RelationshipConfiguration } from '../configuration/type-configuration';
import type { DeleteBehavior } from '../metadata/keys';
import type { Deferral, ReferentialAction } from '../metadata/sql-object';
import type { EntityClass } from '../metadata/value-type';
import { Builder } from './builder';
import { type MemberList, selectMembers } from './member-selector';

/** What one-to-many and one-to-one relationships can both be told. */
export abstract class RelationshipBuilder extends Builder<RelationshipSettings> {
  /** @internal */
  readonly relationship: RelationshipConfiguration;

  /** @internal */
  constructor(model: ModelConfiguration, relationship: RelationshipConfiguration) {
    super(model, relationship.settings);
    this.relationship = relationship;
  }

  /** Says whether every dependent must have a principal. */
  isRequired(required = true): this {
    return this.set({ required });
  }

  /** Says what happens to dependents when their principal is deleted. */
  onDelete(behavior: DeleteBehavior): this {
    return this.set({ onDelete: behavior });
  }

  /**
   * Says what the database does to dependents when the key that they point to is changed.
   * @example boat.hasOne((b) => b.berth).withMany().onUpdate('cascade')
   */
  onUpdate(action: ReferentialAction): this {
    return this.set({ onUpdate: action });
  }

  /**
   * Lets the check of the foreign key wait; with `'deferred'`, it does so until the transaction ends.
   * @example boat.hasOne((b) => b.berth).withMany().isDeferrable('deferred')
   */
  isDeferrable(initially: Deferral = 'immediate'): this {
    return this.set({ deferrable: initially });
  }

  /** Migrations make no foreign key constraint. Queries and saves follow the relationship all the same. */
  excludeFromMigrations(excludedFromMigrations = true): this {
    return this.set({ excludedFromMigrations });
  }

  /** Names the foreign key constraint. */
  hasConstraintName(name: string): this {
    return this.set({ name });
  }
}

/** Configures a one-to-many relationship. */
export class OneToManyBuilder<Principal, Dependent> extends RelationshipBuilder {
  /** Gives the members of the foreign key. A name that the class lacks makes a shadow. */
  hasForeignKey(...members: MemberList<Dependent>): this {
    return this.set({ foreignKey: selectMembers(members, this.model.origin()) });
  }

  /** Gives the members that the foreign key points to. Unless they are the primary key, they become an alternate one. */
  hasPrincipalKey(...members: MemberList<Principal>): this {
    return this.set({ principalKey: selectMembers(members, this.model.origin()) });
  }
}

/** Configures a one-to-one relationship. */
export class OneToOneBuilder<T extends object, R extends object> extends RelationshipBuilder {
  /** Names the dependent class, and gives the members of its foreign key. A name that the class lacks makes a shadow. */
  hasForeignKey<Dependent extends T | R>(
    dependent: EntityClass<Dependent>,
    ...members: MemberList<Dependent> | []
  ): this {
    requireClass(dependent, 'hasForeignKey on a one-to-one');
    if (members.length === 0) return this.set({ dependent });
    return this.set({ dependent, foreignKey: selectMembers(members, this.model.origin()) });
  }

  /** Names the principal class, and gives the members that the foreign key points to. */
  hasPrincipalKey<Principal extends T | R>(
    principal: EntityClass<Principal>,
    ...members: MemberList<Principal> | []
  ): this {
    requireClass(principal, 'hasPrincipalKey on a one-to-one');
    if (members.length === 0) return this.set({ principal });
    return this.set({ principal, principalKey: selectMembers(members, this.model.origin()) });
  }
}

/** Configures the relationship from an owned value's table to its owner. */
export class OwnershipBuilder<Owner, Owned> extends Builder<RelationshipSettings> {
  /** Gives the members of the foreign key. A name that the class lacks makes a shadow. */
  hasForeignKey(...members: MemberList<Owned>): this {
    return this.set({ foreignKey: selectMembers(members, this.model.origin()) });
  }

  /** Gives the owner's members that the foreign key points to. */
  hasPrincipalKey(...members: MemberList<Owner>): this {
    return this.set({ principalKey: selectMembers(members, this.model.origin()) });
  }

  /** Names the foreign key constraint. */
  hasConstraintName(name: string): this {
    return this.set({ name });
  }
}
