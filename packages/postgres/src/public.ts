export type { LogEvent } from './contracts/log-event';
export type { IsolationLevel, OperationOptions, TransactionOptions } from './contracts/session';
export type { ConnectionSource, PoolOptions, SessionOptions } from './contracts/session-options';
export type { Tracer, TracerSpan } from './contracts/tracer';
export { CommitUnknownError, ConnectionError, PoolTimeoutError } from './errors/connection-errors';
export {
  CheckViolationError,
  ConstraintViolationError,
  ForeignKeyViolationError,
  NotNullViolationError,
  UniqueViolationError,
} from './errors/constraint-errors';
export {
  DatabaseError,
  OperationCanceledError,
  StatementTimeoutError,
  TransactionConflictError,
  TransactionError,
} from './errors/database-error';
export { ConfigurationError, ValueError } from './errors/usage-errors';
export { closePools } from './routing/shared-pools';
