import type { Deferral, ReferentialAction, SqlObject } from '@keelson/model';

/** A database as plain JSON data: what a model asks for, what a snapshot stores, and what a catalogue holds. Defaults are left out. */
export interface DatabaseSchema {
  readonly extensions: readonly string[];
  readonly enums: readonly EnumSchema[];
  readonly sequences: readonly SequenceSchema[];
  readonly tables: readonly TableSchema[];
  /** The schema of each extension that names one. Absent where there are none, as is `objects`. */
  readonly extensionSchemas?: Readonly<Record<string, string>>;
  readonly objects?: readonly SqlObject[];
}

/** A name in a schema; without `schema`, in the connection's default one. */
export interface QualifiedName {
  readonly name: string;
  readonly schema?: string;
}

export interface EnumSchema extends QualifiedName {
  readonly labels: readonly string[];
}

/** Numbers are text, since they may exceed what JSON holds exactly. */
export interface SequenceSchema extends QualifiedName {
  readonly type: 'smallint' | 'integer' | 'bigint';
  readonly start: string;
  readonly increment: string;
  readonly min?: string;
  readonly max?: string;
  readonly cycle?: boolean;
}

export interface TableSchema extends QualifiedName {
  /** The class behind the table, by which a renamed table is recognised. */
  readonly entity?: string;
  readonly comment?: string;
  readonly columns: readonly ColumnSchema[];
  readonly partitionBy?: string;
  readonly primaryKey?: KeySchema;
  readonly uniqueConstraints: readonly UniqueSchema[];
  readonly foreignKeys: readonly ForeignKeySchema[];
  readonly checks: readonly CheckSchema[];
  readonly indexes: readonly IndexSchema[];
  /** Seed rows: Postgres's text for each value, by column. A column that is left out takes its default. */
  readonly rows: readonly SeedRow[];
}

export type SeedRow = Readonly<Record<string, string | null>>;

export interface ColumnSchema {
  readonly name: string;
  /** The member behind the column, by which a renamed column is recognised. */
  readonly member?: string;
  readonly type: string;
  readonly nullable?: boolean;
  readonly identity?: 'byDefault' | 'always';
  /** An SQL expression; a constant default is its literal. */
  readonly defaultSql?: string;
  readonly computedSql?: string;
  /** The computed value is not stored. */
  readonly virtual?: boolean;
  readonly collation?: string;
  readonly collationSchema?: string;
  readonly comment?: string;
}

export interface KeySchema {
  readonly name: string;
  readonly columns: readonly string[];
}

export interface UniqueSchema extends KeySchema {
  readonly nullsNotDistinct?: boolean;
  readonly deferrable?: Deferral | false;
}

export interface ForeignKeySchema extends KeySchema {
  readonly principal: QualifiedName;
  readonly principalColumns: readonly string[];
  readonly onDelete?: 'cascade' | 'restrict' | 'set null';
  /** Where a model leaves this or `deferrable` out, it is not managed. */
  readonly onUpdate?: ReferentialAction;
  readonly deferrable?: Deferral | false;
}

export interface CheckSchema {
  readonly name: string;
  readonly sql: string;
}

export interface IndexSchema {
  readonly name: string;
  readonly columns: readonly IndexColumn[];
  readonly unique?: boolean;
  readonly nullsNotDistinct?: boolean;
  readonly include?: readonly string[];
  readonly filter?: string;
  readonly method?: string;
}

export interface IndexColumn {
  readonly name: string;
  readonly descending?: boolean;
  readonly operatorClass?: string;
}
