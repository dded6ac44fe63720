import { KeelsonError } from '@keelson/model';

/** What Postgres said about a failure, besides its message. */
export interface DatabaseErrorFields {
  readonly sqlState?: string | undefined;
  readonly schema?: string | undefined;
  readonly table?: string | undefined;
  readonly column?: string | undefined;
  readonly constraint?: string | undefined;
  readonly detail?: string | undefined;
  readonly hint?: string | undefined;
  readonly cause?: unknown;
}

/** An operation on the database failed. */
export class DatabaseError extends KeelsonError {
  readonly code: string = 'KEELSON_DATABASE';
  override readonly name: string = 'DatabaseError';
  /** Postgres's five-character code, such as `42P01`. Absent when the failure did not come from the server. */
  declare readonly sqlState: string | undefined;
  /** The schema of the object at fault, where Postgres names it. */
  declare readonly schema: string | undefined;
  /** The table at fault, where Postgres names it. */
  declare readonly table: string | undefined;
  /** The column at fault, where Postgres names it. */
  declare readonly column: string | undefined;
  /** The constraint or unique index at fault, where Postgres names it. */
  declare readonly constraint: string | undefined;
  /** Postgres's detail. It holds row values, so it is present only with `sensitiveLogging`. */
  declare readonly detail: string | undefined;
  /** Postgres's advice. */
  declare readonly hint: string | undefined;

  constructor(message: string, { cause, ...fields }: DatabaseErrorFields = {}) {
    super(message, cause === undefined ? undefined : { cause });
    // Absent fields are left out, so that a logged error shows only what is known.
    Object.assign(this, Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)));
  }
}

/** A transaction was misused, or was rolled back although its callback succeeded. */
export class TransactionError extends DatabaseError {
  override readonly code: string = 'KEELSON_TRANSACTION';
  override readonly name: string = 'TransactionError';
}

/** A serialization failure or a deadlock. Running the whole transaction again can succeed. */
export class TransactionConflictError extends DatabaseError {
  override readonly code: string = 'KEELSON_TRANSACTION_CONFLICT';
  override readonly name: string = 'TransactionConflictError';
}

/** An `AbortSignal` stopped the operation. `cause` is the signal's reason. */
export class OperationCanceledError extends DatabaseError {
  override readonly code: string = 'KEELSON_CANCELED';
  override readonly name: string = 'OperationCanceledError';
}

/** A statement took longer than its `timeout` and was canceled on the server. */
export class StatementTimeoutError extends DatabaseError {
  override readonly code: string = 'KEELSON_STATEMENT_TIMEOUT';
  override readonly name: string = 'StatementTimeoutError';
}
