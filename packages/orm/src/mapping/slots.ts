import type { ForeignKeyMetadata, KeyMetadata, NavigationMetadata, SkipNavigation } from '@keelson/model';
import type { Column } from './column';
import type { Identity, PartIdentifier } from './key-identity';

// The keys and relationships of one entity type. A name that ends in `At` is a place in each entry's slots.

/** Columns whose values identify a row: a key's own, or those of a foreign key to it. */
export interface KeyColumns {
  readonly key: KeyMetadata;
  readonly columns: readonly Column[];
  readonly identifiers: readonly PartIdentifier[];
  /** Whether Postgres may know the key by another spelling too. Absent where it never does. */
  readonly mayBeRespelled: ((identity: Identity) => boolean) | undefined;
}

/** A key by which entries are found. */
export interface KeySlot extends KeyColumns {
  readonly identityAt: number;
  /** The entry that had this identity before. */
  readonly hiddenAt: number;
}

/** A link: a relationship seen from its dependent. */
export interface PrincipalSlot extends KeyColumns {
  readonly foreignKey: ForeignKeyMetadata;
  readonly principalAt: number;
  /** The identity that the foreign key had at the last look. */
  readonly seenKeyAt: number;
  /** Whether the reference held `null` at the last look. A `null` that is new is the user's. */
  readonly seenNullAt: number;
  /** The foreign key is part of the primary key. */
  readonly isIdentifying: boolean;
  /** A one-to-one whose index covers every row, so that a second dependent must push the first out. */
  readonly isExclusive: boolean;
}

/** A side: a relationship seen from its principal, or a many-to-many. */
export interface RelatedSlot {
  readonly foreignKey: ForeignKeyMetadata;
  readonly navigation: NavigationMetadata | SkipNavigation | undefined;
  readonly isCollection: boolean;
  /** The entries at the other end. */
  readonly relatedAt: number;
  /** What the navigation held at the last look: a collection's array, or the entry that a reference showed. */
  readonly seenAt: number;
}

/** One end of a many-to-many. */
export interface SkipSlot extends RelatedSlot {
  readonly navigation: SkipNavigation;
}
