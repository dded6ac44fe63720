import { KeelsonError } from '@keelson/model';
import { CommitUnknownError, ConnectionError } from '../errors/connection-errors';
import { DatabaseError, StatementTimeoutError } from '../errors/database-error';
import { isServerError, translateServerError } from '../errors/server-error';
import { type Address, describeAddress } from '../protocol/address';
import type { Exchange } from '../protocol/exchange';
import { canceledBy } from './waiting';

const queryCanceled = '57014';
const missingStatement = '26000';
/** Postgres's own farewells: terminated, idle too long, idle too long in a transaction. A pooler's prove nothing. */
const farewells = new Set(['57P01', '57P05', '25P03']);

const poolerAdvice =
  '. A named statement has gone from the connection, as happens behind a pooler in transaction mode, ' +
  'such as PgBouncer. Give the context the option `prepare: false`.';

/** Postgres's code, if the error is the server's. */
export function sqlStateOf(error: unknown): string | undefined {
  return isServerError(error) ? error.code : undefined;
}

function reasonOf(error: unknown): string {
  // Trying IPv4 and IPv6 in turn gives an AggregateError without a message.
  const { message, errors } = (error ?? {}) as Partial<AggregateError>;
  return message?.replace(/\.$/, '') || errors?.map(reasonOf).join('; ') || String(error);
}

/** The error for a connection that could not be opened. */
export function unreachable(address: Address, error: unknown): ConnectionError {
  return new ConnectionError(`Could not connect to Postgres at ${describeAddress(address)}: ${reasonOf(error)}.`, {
    sqlState: sqlStateOf(error),
    cause: error,
  });
}

/** Whether the server provably ran none of it. */
export function neverStarted({ sentAt, wasHeard, error }: Exchange): boolean {
  return sentAt === undefined || (!wasHeard && farewells.has(sqlStateOf(error) ?? ''));
}

/** Whether the server no longer has a statement that this connection named. */
export function foundStatementMissing({ current, error }: Exchange): boolean {
  return current?.prepared !== undefined && sqlStateOf(error) === missingStatement;
}

function mayHaveCommitted(exchange: Exchange): boolean {
  const { request, inTransaction, error, answers } = exchange;
  if (neverStarted(exchange)) return false;
  if (request.isCommit) return true;
  if (inTransaction || !request.isWrite) return false;
  // A single statement that was ended before it completed is rolled back.
  return !(request.kind === 'statement' && answers.at(-1)?.tag === '' && farewells.has(sqlStateOf(error) ?? ''));
}

/** The error for a statement that took too long. */
export function timedOut(timeout: number | undefined, sqlState?: string): StatementTimeoutError {
  return new StatementTimeoutError(`The statement was canceled after its timeout of ${timeout} ms.`, { sqlState });
}

/** The error to throw for a failed exchange. `isLost` says that the connection did not survive it. */
export function explainFailure(exchange: Exchange, isLost: boolean, address: Address, sensitive: boolean): Error {
  const { error, stoppedBy, request } = exchange;
  const sqlState = sqlStateOf(error);
  const lost = `The connection to ${describeAddress(address)} was lost`;
  if (isLost && mayHaveCommitted(exchange)) {
    return new CommitUnknownError(
      `${lost} before the commit was confirmed: ${reasonOf(error)}. The changes may or may not be stored, ` +
        'so read the data before you repeat them.',
      { sqlState },
    );
  }
  if (error instanceof KeelsonError) return error;
  if (stoppedBy && (isLost || sqlState === undefined || sqlState === queryCanceled)) {
    return stoppedBy === 'timeout' ? timedOut(request.timeout, sqlState) : canceledBy(stoppedBy);
  }
  if (isLost) {
    const outcome = exchange.inTransaction ? ' Its transaction is rolled back.' : '';
    return new ConnectionError(`${lost}: ${reasonOf(error)}.${outcome}`, {
      sqlState,
      cause: sqlState ? undefined : error,
    });
  }
  if (!isServerError(error))
    return new DatabaseError(`The statement could not be sent: ${reasonOf(error)}.`, { cause: error });
  return translateServerError(error, sensitive, adviceOn(exchange));
}

function adviceOn(exchange: Exchange): string {
  if (foundStatementMissing(exchange)) return poolerAdvice;
  const { current, settingsCall, request } = exchange;
  if (current === undefined || current.call !== settingsCall) return '';
  return `. Check the context's settings: ${[...(request.settings?.values.keys() ?? [])].join(', ')}.`;
}
