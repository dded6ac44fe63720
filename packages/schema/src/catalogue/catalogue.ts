import type { ColumnSchema, DatabaseSchema, QualifiedName } from '../database-schema';

/** What a live database holds, apart from Postgres's own objects, those of extensions, and the migration history. */
export interface Catalogue {
  /** Types and expressions are spelled as Postgres prints them. It has no seed rows. */
  readonly schema: DatabaseSchema;
  /** The schema that names without one are in. */
  readonly defaultSchema: string | undefined;
  readonly views: readonly ViewSchema[];
  /** Those of `schema.tables` that are partitioned. Their partitions are left out. */
  readonly partitionedTables: readonly QualifiedName[];
  readonly domains: readonly DomainSchema[];
  /** What each type that a column has comes down to, by the column's `type`. */
  readonly columnTypes: ReadonlyMap<string, ColumnType>;
  /** Which table or view needs which of `schema.sequences` and `schema.enums`. */
  readonly uses: readonly Use[];
}

export interface ViewSchema extends QualifiedName {
  readonly materialized?: boolean;
  readonly comment?: string;
  readonly columns: readonly ColumnSchema[];
}

export interface DomainSchema extends QualifiedName {
  readonly baseType: string;
}

export interface ColumnType {
  /** The type of the value, or of each element, with every domain resolved, such as `character varying(20)`. */
  readonly baseType: string;
  readonly isArray: boolean;
  readonly isDomain: boolean;
  /** Set when the base type is an enum. */
  readonly enum?: QualifiedName;
}

export interface Use {
  readonly table: QualifiedName;
  readonly column: string;
  readonly object: QualifiedName;
  /** A `serial` column owns its sequence; a `default` only draws from one. */
  readonly as: 'serial' | 'default' | 'enum';
}
