import type { CheckConstraint, ForeignKeyMetadata, IndexMetadata, KeyMetadata } from './keys';
import type {
  Annotated,
  Construction,
  EntityMember,
  NavigationMetadata,
  OwnedValue,
  Property,
  SkipNavigation,
} from './members';
import type { EntityClass } from './value-type';

/** A table or view. Entity types that share one share this object. */
export interface TableMetadata {
  readonly name: string;
  /** Absent for the connection's default schema. */
  readonly schema: string | undefined;
  readonly isView: boolean;
  /** Keelson reads and writes it, but never creates or alters it. */
  readonly isExcludedFromMigrations: boolean;
  /** The key of a partitioned table, such as `range (day)`. */
  readonly partitionBy: string | undefined;
  readonly comment: string | undefined;
}

/** The part of an entity's row that one table holds. Every part has the primary key. */
export interface RowPart {
  readonly table: TableMetadata;
  readonly properties: readonly Property[];
  /** Under table-per-type, the name of the constraint that ties this part to the one before. */
  readonly linkName: string | undefined;
}

/** A predicate that every query of a hierarchy gets. */
export interface QueryFilter {
  readonly name: string | undefined;
  readonly predicate: (entity: never, context: never) => unknown;
  /** Writes must obey it too. */
  readonly isEnforced: boolean;
}

/** Something with rows: a class, a hidden join entity, or an owned value in a table of its own. Lists include what is inherited, base first. */
export interface EntityType extends Annotated {
  /** The name from `@Entity` or `hasName`, else the class's. Two classes may share one. */
  readonly name: string;
  /** Absent for a hidden join entity, all of whose members are shadows. */
  readonly class: EntityClass | undefined;
  readonly construction: Construction | undefined;
  readonly isAbstract: boolean;

  readonly baseType: EntityType | undefined;
  readonly rootType: EntityType;
  /** The direct ones. */
  readonly derivedTypes: readonly EntityType[];
  /** This type and all below it that are not abstract. */
  readonly concreteTypes: readonly EntityType[];
  /** `tph` outside hierarchies too. */
  readonly mappingStrategy: 'tph' | 'tpt' | 'tpc';
  readonly discriminator: Property | undefined;
  readonly discriminatorValue: unknown;

  /** Absent for an abstract class under table-per-concrete-type. */
  readonly table: TableMetadata | undefined;
  /** One part, except under table-per-type, where the root's comes first. None without a table. */
  readonly rowParts: readonly RowPart[];

  /** Direct members by name, shadows included. */
  readonly members: ReadonlyMap<string, EntityMember>;
  /** Every column of the row, those of inline owned values too. A base type's list is a prefix of a derived type's. */
  readonly properties: readonly Property[];
  /** Nested ones too, each after its holder. */
  readonly ownedValues: readonly OwnedValue[];
  readonly navigations: readonly NavigationMetadata[];
  readonly skipNavigations: readonly SkipNavigation[];

  readonly primaryKey: KeyMetadata | undefined;
  /** The primary key, then the alternate ones. */
  readonly keys: readonly KeyMetadata[];
  /** Those in which this type is the dependent. */
  readonly foreignKeys: readonly ForeignKeyMetadata[];
  /** Those in which this type is the principal. */
  readonly referencingForeignKeys: readonly ForeignKeyMetadata[];
  /** Set for an owned value in a table of its own. */
  readonly ownership: ForeignKeyMetadata | undefined;
  readonly indexes: readonly IndexMetadata[];
  readonly checkConstraints: readonly CheckConstraint[];
  readonly queryFilters: readonly QueryFilter[];
  /** Rows of exactly this type, in the members' own terms, discriminator included. An unset member has no entry. */
  readonly seedRows: readonly ReadonlyMap<Property, unknown>[];
}
