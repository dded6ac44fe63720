import type { Kysely } from 'kysely';
import type { TextArray } from './text-array';

/** One row as Postgres sent it: the text of each column, in order. Codecs give it meaning. */
export type RawRow = readonly (string | null)[];

/** A bound value in Postgres's text form, from a codec or `encodeArray`. */
export type Parameter = string | null;

/** Whatever can be bound: a `Parameter`, or what `arrayParameter` gives. */
export type Bound = Parameter | TextArray;

/** What a cell may arrive as: its text, its value as an integer, or its milliseconds since 1970. */
export type CellForm = 'text' | 'integer' | 'instant';

/** A cell of a column that has a `CellForm`. */
export type Cell = string | number | null;

/** A row of a `CellStatement`. Any cell may still be text, as all are from an application's own pool. */
export type CellRow = readonly Cell[];

/** SQL that Kysely compiled. Keep the object and run it again: that is what makes it a named statement. */
export interface Statement {
  readonly sql: string;
  /** Only a `CellStatement` has them. */
  readonly cellForms?: readonly CellForm[];
  /** Has Postgres parse and plan it at each run. */
  readonly isUnnamed?: boolean;
  /** Set where even a `select` may call a function that writes, so that it must never be sent twice. */
  readonly holdsUserSql?: boolean;
  /** SQL that fails if the statement must not run. It travels ahead of a lone statement, unless it held a moment ago. */
  readonly precondition?: string;
}

/** A statement whose integers and times may arrive as numbers. */
export interface CellStatement extends Statement {
  readonly cellForms: readonly CellForm[];
}

/** What the rows of a statement hold. */
export type RowOf<S> = S extends CellStatement ? CellRow : RawRow;

/** A statement with its values. */
export interface Call<S extends Statement = Statement> {
  readonly statement: S;
  readonly parameters: readonly Bound[];
  /** All the data of a `copy … from stdin`. */
  readonly input?: Uint8Array;
}

export interface StatementResult<Row = RawRow> {
  readonly rows: Row[];
  /** Rows returned or affected. */
  readonly rowCount: number;
}

/** The results of statements that travelled together, up to the first that failed. None after that one has run. */
export interface PipelineResult<Row = RawRow> {
  readonly results: readonly StatementResult<Row>[];
  readonly failure?: Error;
}

/** Ways to stop an operation. Both cancel the running statement on the server. */
export interface OperationOptions {
  readonly signal?: AbortSignal;
  /** Milliseconds that each statement may take; 0 for no limit. */
  readonly timeout?: number;
}

export interface ExecuteOptions extends OperationOptions {
  /** `read` changes nothing; `replicaRead` may also go to a replica. The default, `write`, pins the session to the primary. */
  readonly intent?: 'write' | 'read' | 'replicaRead';
}

/** Runs statements. A failure is a `DatabaseError` or one of its subclasses. */
export interface Executor {
  /** A plain string is sent unnamed. */
  execute<S extends Statement | string>(
    statement: S,
    parameters?: readonly Bound[],
    options?: ExecuteOptions,
  ): Promise<StatementResult<RowOf<S>>>;
  /** Runs statements in their order, in one round trip. Outside a transaction they are one of their own. */
  pipeline<S extends Statement>(calls: readonly Call<S>[], options?: ExecuteOptions): Promise<PipelineResult<RowOf<S>>>;
  /** Several statements without parameters, in the simple protocol. */
  executeScript(sql: string, options?: OperationOptions): Promise<void>;
}

/** How far a transaction is kept from the changes of others. */
export type IsolationLevel = 'read committed' | 'repeatable read' | 'serializable';

/** Options of an outermost transaction. */
export interface TransactionOptions extends OperationOptions {
  readonly isolationLevel?: IsolationLevel;
  readonly readOnly?: boolean;
  /** Runs the whole callback again after a serialization failure or a deadlock. */
  readonly retry?: boolean | { readonly attempts?: number };
}

/** One context's view of a database: cheap to make, and holding a connection only while it needs one. */
export interface Session extends Executor {
  /** Whether the calling code runs inside `transaction`. */
  readonly inTransaction: boolean;
  /** Whether messages and logs may hold row values. */
  readonly sensitiveLogging: boolean;
  /** The size of the primary's pool: 1 for PGlite. */
  readonly maxConnections: number;
  /** Whether the database is PGlite, which has no `copy … from stdin`. */
  readonly isEmbedded: boolean;
  /** Runs on the current transaction, with ordinary object rows. */
  readonly kysely: Kysely<unknown>;
  /** Reads batches through a cursor. Ending the iteration in any way gives the connection back. */
  stream<S extends Statement>(
    statement: S,
    parameters: readonly Parameter[],
    options?: ExecuteOptions & { readonly batchSize?: number },
  ): AsyncIterable<RowOf<S>[]>;
  /**
   * Everything that `work` runs on this session joins the transaction. Nests by savepoints. With `connects` at
   * `whenNeeded`, `work` starts at once, and only its statements wait for a connection or a turn.
   */
  transaction<T>(work: () => Promise<T>, options?: TransactionOptions, connects?: 'first' | 'whenNeeded'): Promise<T>;
  /** The cheaper form for Keelson's own work: a transaction, or a savepoint in the current one, that only the given executor joins. */
  atomically<T>(
    work: (executor: Executor) => Promise<T>,
    options?: TransactionOptions & Pick<ExecuteOptions, 'intent'>,
  ): Promise<T>;
  /**
   * Calls `run` with all the items of a kind that this tick gives in the current transaction. That happens at the end of
   * the tick, or before the session's next operation. Of the functions given for a kind the first is used, and must not throw.
   */
  gather<Item>(kind: object, item: Item, run: (items: Item[]) => void): void;
  /** Holds one connection outside any transaction, for session-level locks and hand-written `begin`. */
  withConnection<T>(work: (executor: Executor) => Promise<T>): Promise<T>;
  /** Shares another session's current transaction until that ends. Says whether this is a retry of one that it shared. */
  join(host: Session): boolean;
  /** Registers work to run, latest first, if the current transaction or savepoint, or one around it, rolls back. No effect outside one. */
  onRollback(undo: () => void): void;
  /** Creates the database itself if it is missing, and says whether it did. */
  createDatabase(): Promise<boolean>;
  /** Drops the database itself if it exists, and says whether it did. */
  dropDatabase(): Promise<boolean>;
  /** Host, port and database, without the password. */
  describe(): string;
  dispose(): Promise<void>;
}
