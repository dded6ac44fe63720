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
export type { LogEvent } from './observability/log-event';
export type { Tracer, TracerSpan } from './observability/tracing';
export { closePools } from './pools/shared-pools';
export type { IsolationLevel, OperationOptions, TransactionOptions } from './session/session';
export type { ConnectionSource, PoolOptions, SessionOptions } from './session/session-options';
