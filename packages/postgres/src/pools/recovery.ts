import type { ServerError } from '../errors/server-error';
import type { Connection } from '../protocol/connection';
import { type Exchange, idleClock } from '../protocol/exchange';
import { foundStatementMissing, neverStarted, sqlStateOf } from './failures';

const readOnlyTransaction = '25006';
const notInTransaction = '25001';
/** A connection that fails within this many milliseconds, without a word, had been cut while it was idle. */
const atOnce = 10;

/** After all but `readOnlyServer`, the request has had no effect and can be sent again. */
export type Finding = 'deadConnection' | 'staleStatement' | 'staleInPooler' | 'needsSessionSettings' | 'readOnlyServer';

/** What can be done about a failed exchange. The connection is told what the failure shows about it. */
export function diagnose(exchange: Exchange, connection: Connection): Finding | undefined {
  if (connection.isBroken) return foundConnectionDead(exchange) ? 'deadConnection' : undefined;
  const { request, error, current, inTransaction, startedIdle } = exchange;
  const sqlState = sqlStateOf(error) ?? '';
  if (sqlState === readOnlyTransaction) return 'readOnlyServer';
  if (sqlState === notInTransaction && !inTransaction && request.settings?.values.size) return 'needsSessionSettings';
  if (!current?.prepared || current.wasBound) return undefined;

  const isMissing = foundStatementMissing(exchange);
  // The ways in which a changed schema shows before a statement runs.
  if (!isMissing && !/^(0A|22|42|XX)/.test(sqlState)) return undefined;
  // Postgres cannot find the plan out of date that it has only just made, so it never saw the Parse.
  if (!current.reusedStatement && (error as ServerError).routine === 'RevalidateCachedQuery') {
    connection.isBehindPooler = true;
  }
  if (current.reusedStatement) connection.statements.distrust();
  if (!startedIdle) return undefined;
  if (connection.isBehindPooler) return isMissing ? undefined : 'staleInPooler';
  return current.reusedStatement ? 'staleStatement' : undefined;
}

/** Whether the connection was dead before this exchange, and sending it again cannot make a write happen twice. */
function foundConnectionDead(exchange: Exchange): boolean {
  const { stoppedBy, inTransaction, request, wasHeard, sentAt = 0 } = exchange;
  if (stoppedBy) return false;
  // A user's `select` may call a function that writes, and a user's script may commit.
  const isRepeatable = request.holdsUserSql
    ? inTransaction && request.kind !== 'script'
    : inTransaction || !request.isWrite;
  return neverStarted(exchange) || (isRepeatable && !wasHeard && idleClock() - sentAt < atOnce);
}
