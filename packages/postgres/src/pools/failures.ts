import { KeelsonError } from '@keelson/model';
import { CommitUnknownError, ConnectionError } from '../errors/connection-errors';
import { DatabaseError, StatementTimeoutError } from '../errors/database-error';
import { isServerError, translateServerError } from '../errors/server-error';
import { type Address, describeAddress } from '../protocol/address';
import { type Exchange, idleClock } from '../protocol/exchange';
import { canceledBy } from './waiting';

const queryCanceled = '57014';
const missingStatement = '26000';
/** Postgres's own farewells: terminated, idle too long, idle too long in a transaction. A pooler's prove nothing. */
const farewells = new Set(['57P01', '57P05', '25P03']);
/** A connection that fails within this many milliseconds, without a word, had been cut while it was idle. */
const atOnce = 10;

const poolerAdvice =
  '. A named statement has gone from the connection, as happens behind a pooler in transaction mode, ' +
  'such as PgBouncer. Give the context the option `prepare: false`.';

function sqlStateOf(error: unknown): string | undefined {
  return isServerError(error) ? error.code : undefined;
}

function reasonOf(error: unknown): string {
  // Trying IPv4 and IPv6 in turn gives an AggregateError without a message.
  const { message, errors } = (error ?? {}) as Partial<AggregateError>;
  return message || errors?.map(reasonOf).join('; ') || String(error);
}

/** The error for a connection that could not be opened. */
export function unreachable(address: Address, error: unknown): ConnectionError {
  return new ConnectionError(`Could not connect to Postgres at ${describeAddress(address)}: ${reasonOf(error)}.`, {
    sqlState: sqlStateOf(error),
    cause: error,
  });
}

function neverStarted({ sentAt, wasHeard, error }: Exchange): boolean {
  return sentAt === undefined || (!wasHeard && farewells.has(sqlStateOf(error) ?? ''));
}

/** Whether the connection was dead before this exchange, and sending it again cannot make a write happen twice. */
export function foundConnectionDead(exchange: Exchange): boolean {
  const { stoppedBy, inTransaction, request, wasHeard, sentAt = 0 } = exchange;
  if (stoppedBy) return false;
  const isRepeatable = inTransaction || !(request.isWrite || request.isHandWritten);
  return neverStarted(exchange) || (isRepeatable && !wasHeard && idleClock() - sentAt < atOnce);
}

/** Whether a named statement failed before it ran, in one of the ways in which a changed schema shows. */
export function foundStatementStale({ reusedStatement, wasBound, error }: Exchange): boolean {
  return reusedStatement && !wasBound && /^(0A|22|42|XX)/.test(sqlStateOf(error) ?? '');
}

/** Whether the server no longer has a statement that this connection named. */
export function foundStatementMissing({ prepared, error }: Exchange): boolean {
  return prepared !== undefined && sqlStateOf(error) === missingStatement;
}

function mayHaveCommitted(exchange: Exchange): boolean {
  const { request, inTransaction, error, tag } = exchange;
  if (neverStarted(exchange)) return false;
  if (request.isCommit) return true;
  if (inTransaction || !request.isWrite) return false;
  // A single statement that was ended before it completed is rolled back.
  return !(request.kind === 'statement' && tag === '' && farewells.has(sqlStateOf(error) ?? ''));
}

/** The error to throw for a failed exchange. `isLost` says that the connection did not survive it. */
export function explainFailure(exchange: Exchange, isLost: boolean, address: Address, sensitive: boolean): Error {
  const { error, stoppedBy, request } = exchange;
  if (error instanceof KeelsonError) return error;
  const sqlState = sqlStateOf(error);
  const lost = `The connection to ${describeAddress(address)} was lost`;
  if (isLost && mayHaveCommitted(exchange)) {
    return new CommitUnknownError(
      `${lost} before the commit was confirmed: ${reasonOf(error)}. The changes may or may not be stored, ` +
        'so read the data before you repeat them.',
      { sqlState },
    );
  }
  if (stoppedBy && (isLost || sqlState === undefined || sqlState === queryCanceled)) {
    if (stoppedBy !== 'timeout') return canceledBy(stoppedBy);
    const message = `The statement was canceled after its timeout of ${request.timeout} ms.`;
    return new StatementTimeoutError(message, { sqlState });
  }
  if (isLost) {
    const outcome = exchange.inTransaction ? ' Its transaction is rolled back.' : '';
    return new ConnectionError(`${lost}: ${reasonOf(error)}.${outcome}`, {
      sqlState,
      cause: sqlState ? undefined : error,
    });
  }
  if (!isServerError(error)) return new DatabaseError(`The statement could not be sent: ${reasonOf(error)}.`);
  return translateServerError(error, sensitive, foundStatementMissing(exchange) ? poolerAdvice : '');
}
