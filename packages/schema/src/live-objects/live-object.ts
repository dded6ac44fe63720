import type { Declaration } from '@keelson/model';
import type { QualifiedName } from '../database-schema';

/** An object of a live database, as a model would declare it. */
export interface LiveObject {
  readonly declaration: Declaration;
  /** The table, view, partition or domain that it belongs to. */
  readonly on?: QualifiedName;
  /** Its catalogue and oid. A setting has none. */
  readonly id?: string;
  /** The id of what a comment or a setting is about, where that is more than `on`. */
  readonly about?: string;
  /** A key, check, index or comment that the catalogue's tables and views hold in full. */
  readonly isPlain?: boolean;
}

/** Something that no declaration can stand for. */
export interface LeftOut {
  readonly id?: string;
  /** Absent for the default schema. */
  readonly schema?: string;
  readonly table?: string;
  /** The name of a type that is left out. */
  readonly type?: string;
  /** Such as `base type complex`. */
  readonly description: string;
}

/** A table, enum or sequence, which `readCatalogue` describes. */
export interface CatalogueEntry extends QualifiedName {
  readonly id: string;
  readonly kind: 'table' | 'enum' | 'sequence';
}

/** All that a database holds besides what `readCatalogue` gives. */
export interface LiveObjects {
  readonly objects: readonly LiveObject[];
  readonly leftOut: readonly LeftOut[];
  readonly entries: readonly CatalogueEntry[];
  /** The ids of what Postgres knows each id to depend on. */
  readonly needs: ReadonlyMap<string, readonly string[]>;
}
