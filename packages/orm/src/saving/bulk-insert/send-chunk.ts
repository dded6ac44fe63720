import { KeelsonError } from '@keelson/model';
import { DatabaseError, type OperationOptions, type Session } from '@keelson/postgres';
import { nameConstraint } from '../../mapping/constraint-subjects';
import type { ContextServices } from '../../services/context-services';
import type { Chunk } from './chunk';

/** Bad data, a broken constraint, a policy or a view's check, a trigger's `raise`, or a row too large for an index. */
function isFaultOfRow(error: unknown): error is DatabaseError {
  if (!(error instanceof DatabaseError) || error.message.startsWith('permission denied')) return false;
  return /^(22|23|42501|44|P0|54000)/.test(error.sqlState ?? '');
}

/** Stores a chunk within the current transaction, and gives the number of rows. An error names the row at fault. */
export async function sendChunk(services: ContextServices, chunk: Chunk, options: OperationOptions): Promise<number> {
  const { session, model } = services;
  try {
    return await send(session, chunk, 0, chunk.count, options);
  } catch (error) {
    if (!isFaultOfRow(error)) throw error;
    const { row, cause } = await findBadRow(session, chunk, error, options);
    const named = nameConstraint(cause, model, session.sensitiveLogging);
    throw row === undefined ? named : atRow(named, chunk.start + row);
  }
}

/** Under a savepoint, so that after a failure the rows before these are still there to be tried against. */
function send(session: Session, chunk: Chunk, from: number, to: number, options: OperationOptions): Promise<number> {
  return session.atomically(async (executor) => {
    const { results, failure } = await executor.pipeline(chunk.calls(from, to), options);
    if (failure) throw failure;
    return results.reduce((count, { rowCount }) => count + rowCount, 0);
  });
}

/** Postgres says which line of a COPY is bad only for some errors, so the chunk is halved until one row is left. */
async function findBadRow(
  session: Session,
  chunk: Chunk,
  error: DatabaseError,
  options: OperationOptions,
): Promise<{ row?: number; cause: DatabaseError }> {
  const failureOf = (from: number, to: number): Promise<DatabaseError | undefined> =>
    send(session, chunk, from, to, options).then(
      () => undefined,
      (failure: unknown) => {
        if (isFaultOfRow(failure)) return failure;
        throw failure;
      },
    );
  let [from, to] = [0, chunk.count];
  while (to - from > 1) {
    const middle = (from + to) >> 1;
    if (await failureOf(from, middle)) to = middle;
    else from = middle;
  }
  const cause = await failureOf(from, to);
  return cause === undefined ? { cause: error } : { row: from, cause };
}

/** Says which of the given rows an error is about. */
export function atRow(error: unknown, index: number): unknown {
  if (!(error instanceof KeelsonError)) return error;
  const message = `executeInsert() stored nothing, because of row ${index + 1} (index ${index}). ${error.message}`;
  return Object.assign(error, { stack: error.stack?.replace(error.message, () => message), message, rowIndex: index });
}
