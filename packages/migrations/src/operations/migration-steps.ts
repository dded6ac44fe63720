import type {
  CheckSchema,
  ColumnSchema,
  EnumSchema,
  ForeignKeySchema,
  IndexSchema,
  KeySchema,
  QualifiedName,
  SeedRow,
  SequenceSchema,
  UniqueSchema,
} from '@keelson/schema';
import type { ObjectSteps } from './object-steps';

/** The table that a step works on; without `schema`, in the connection's default one. */
export interface OnTable {
  readonly table: string;
  readonly schema?: string;
}

/** A column, constraint or index of a table. */
export interface InTable extends OnTable {
  readonly name: string;
}

interface Renamed {
  readonly to: string;
}

interface Moved {
  /** Absent for the connection's default schema. */
  readonly toSchema?: string;
}

/** What existing rows get where they would hold null. */
export interface Fill {
  /** A value, as the text that Postgres reads. */
  readonly fill?: string;
  /** An SQL expression, which may use the row's other columns. */
  readonly fillSql?: string;
}

interface FromIndex {
  /** A unique index on the same columns, which becomes the key's own, so that none has to be built. */
  readonly usingIndex?: string;
}

interface Unchecked {
  /** Holds only new rows to it, until `validateConstraint` has checked the old ones. */
  readonly notValid?: boolean;
}

export type ColumnDefinition = Omit<ColumnSchema, 'member'>;

type Identity = NonNullable<ColumnSchema['identity']>;

/** The steps that a migration can take. Each call only records its step. */
export interface MigrationSteps extends ObjectSteps {
  /** Creates a schema unless it exists. */
  ensureSchema(step: { readonly name: string }): void;
  /** Installs an extension unless it is there. With `schema`, it is put or moved there. */
  ensureExtension(step: QualifiedName): void;
  /** Removes an extension. Fails if anything still uses it. */
  dropExtension(step: { readonly name: string }): void;

  /** Creates a native enum type. */
  createEnum(step: EnumSchema): void;
  /** Drops an enum type that no column uses. */
  dropEnum(step: QualifiedName): void;
  /** Renames an enum type. */
  renameEnum(step: QualifiedName & Renamed): void;
  /** Moves an enum type to another schema. */
  moveEnum(step: QualifiedName & Moved): void;
  /** Adds a label, at the end unless `before` is given. Postgres lets only later migrations use it. */
  addEnumLabel(step: QualifiedName & { readonly label: string; readonly before?: string }): void;
  /** Renames a label, in every row that holds it. */
  renameEnumLabel(step: QualifiedName & { readonly label: string } & Renamed): void;

  /** Creates a sequence. */
  createSequence(step: SequenceSchema): void;
  /** Gives a sequence these settings. One that has been used keeps its position. */
  alterSequence(step: SequenceSchema): void;
  /** Drops a sequence, and so its position. */
  dropSequence(step: QualifiedName): void;
  /** Renames a sequence. */
  renameSequence(step: QualifiedName & Renamed): void;
  /** Moves a sequence to another schema. */
  moveSequence(step: QualifiedName & Moved): void;
  /** Moves a column's identity, or the sequence in `defaultSql`, past the values that the column holds. */
  catchUpSequence(step: InTable & { readonly defaultSql?: string }): void;

  /** Creates a table. Its indexes and foreign keys are steps of their own. */
  createTable(
    step: QualifiedName & {
      readonly comment?: string;
      readonly columns: readonly ColumnDefinition[];
      readonly primaryKey?: KeySchema;
      readonly partitionBy?: string;
      readonly uniqueConstraints?: readonly UniqueSchema[];
      readonly checks?: readonly CheckSchema[];
    },
  ): void;
  /** Drops a table with its rows. */
  dropTable(step: QualifiedName): void;
  /** Renames a table. */
  renameTable(step: QualifiedName & Renamed): void;
  /** Moves a table to another schema. */
  moveTable(step: QualifiedName & Moved): void;
  /** Sets the comment of a table or of its `column`; `null` removes it. */
  setComment(step: OnTable & { readonly column?: string; readonly comment: string | null }): void;

  /** Adds a column. A required one needs a default or a fill, unless the table is empty. */
  addColumn(step: OnTable & ColumnDefinition & Fill): void;
  /** Drops a column with its values. `computed` says that they can be worked out again. */
  dropColumn(step: InTable & { readonly computed?: boolean }): void;
  /** Renames a column. */
  renameColumn(step: InTable & Renamed): void;
  /** Changes type or collation in place, and fails if a value would be cut or rounded. With `using`, that SQL converts, unchecked. */
  alterColumnType(
    step: InTable & {
      readonly from: string;
      readonly to: string;
      readonly collation?: string;
      readonly collationSchema?: string;
      readonly using?: string;
    },
  ): void;
  /** Makes a column required. Without a fill, it fails if a row holds null. */
  setNotNull(step: InTable & Fill): void;
  /** Gives a value to the rows that hold null, in transactions of about `batchSize` rows. The default is 5,000. */
  fillColumn(step: InTable & Fill & { readonly batchSize?: number }): void;
  /** Makes a column optional. */
  dropNotNull(step: InTable): void;
  /** Sets a column's default. */
  setDefault(step: InTable & { readonly sql: string }): void;
  /** Removes a column's default. */
  dropDefault(step: InTable): void;
  /** Makes a column an identity that goes on from its highest value. */
  addIdentity(step: InTable & { readonly identity: Identity }): void;
  /** Changes whether an identity takes explicit values. */
  alterIdentity(step: InTable & { readonly identity: Identity }): void;
  /** Makes an identity an ordinary column. */
  dropIdentity(step: InTable): void;
  /** Makes a computed column an ordinary one that keeps its values. */
  dropExpression(step: InTable): void;

  /** Adds a primary key. */
  addPrimaryKey(step: OnTable & KeySchema & FromIndex): void;
  /** Adds a unique constraint. */
  addUniqueConstraint(step: OnTable & UniqueSchema & FromIndex): void;
  /** Adds a foreign key. */
  addForeignKey(step: OnTable & ForeignKeySchema & Unchecked): void;
  /** Adds a check constraint. */
  addCheck(step: OnTable & CheckSchema & Unchecked): void;
  /** Checks the rows against a constraint that was added with `notValid`, in a transaction of its own that blocks no writer. */
  validateConstraint(step: InTable): void;
  /** Drops a key, foreign key or check. */
  dropConstraint(step: InTable): void;
  /** Renames a key, foreign key or check. */
  renameConstraint(step: InTable & Renamed): void;
  /** Creates an index. `concurrently` spares writers, and runs outside the transaction. */
  createIndex(step: OnTable & IndexSchema & { readonly concurrently?: boolean }): void;
  /**
   * Drops an index. `concurrently` spares readers and writers, and runs outside the transaction. `replacedBy` names
   * an index of the same table that takes over its comment and options.
   */
  dropIndex(step: QualifiedName & { readonly concurrently?: boolean; readonly replacedBy?: string }): void;
  /** Renames an index. */
  renameIndex(step: QualifiedName & Renamed): void;

  /** Inserts rows. Values are the text that Postgres reads, and a column that is left out takes its default. */
  insertRows(step: OnTable & { readonly rows: readonly SeedRow[] }): void;
  /** Sets `values` in the rows that match `where`, and resets the columns in `defaults`. */
  updateRows(
    step: OnTable & { readonly where: SeedRow; readonly values: SeedRow; readonly defaults?: readonly string[] },
  ): void;
  /** Deletes the rows that match one of `keys`. */
  deleteRows(step: OnTable & { readonly keys: readonly SeedRow[] }): void;
  /** Replaces each old value in a column with its new one, all at once. */
  replaceValues(
    step: InTable & {
      readonly values: Readonly<Record<string, string>>;
      /** The column is an array, and its elements are meant. */
      readonly array?: boolean;
      /** The column is JSON, and the values there are meant, each written as JSON. A `null` stands for every element. */
      readonly path?: readonly (string | null)[];
      /** Fails if an index, check, view, policy or trigger on the column spells out one of the old values. */
      readonly checkUses?: boolean;
      /** Values that no row may hold. */
      readonly refuse?: readonly string[];
    },
  ): void;
  /** Renames keys in a JSON column, in the objects that `path` leads to. A `null` in it stands for every element. */
  renameJsonKeys(
    step: InTable & { readonly path?: readonly (string | null)[]; readonly keys: Readonly<Record<string, string>> },
  ): void;
}

/** What `up` and `down` are given. They only record steps: they are synchronous, and cannot read the database. */
export interface MigrationBuilder extends MigrationSteps {
  /**
   * Runs SQL of your own. With `transaction: false` it must be one statement, and safe to repeat: it is run again
   * if the process dies before its success is recorded.
   */
  sql(sql: string, options?: { readonly transaction?: boolean }): void;
}
