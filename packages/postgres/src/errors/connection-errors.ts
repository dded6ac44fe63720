import { DatabaseError } from './database-error';

/** The database could not be reached, or the connection to it was lost. */
export class ConnectionError extends DatabaseError {
  override readonly code: string = 'KEELSON_CONNECTION';
  override readonly name: string = 'ConnectionError';
}

/** The connection was lost while a write was being committed. It may or may not be stored: look before you repeat it. */
export class CommitUnknownError extends ConnectionError {
  override readonly code: string = 'KEELSON_COMMIT_UNKNOWN';
  override readonly name: string = 'CommitUnknownError';
}

/** No connection became free within `pool.waitTimeout`. */
export class PoolTimeoutError extends ConnectionError {
  override readonly code: string = 'KEELSON_POOL_TIMEOUT';
  override readonly name: string = 'PoolTimeoutError';
}
