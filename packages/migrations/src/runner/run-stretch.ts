import { DatabaseError, type Executor, type Session } from '@keelson/postgres';
import { MigrationError } from '../migration-error';
import { operationSql } from '../sql/operation-sql';
import { refusePartialSql, wouldAdopt } from './baseline';
import { ENSURE_HISTORY, writeHistorySql } from './history';
import { LOCK_KEY, OUTSIDE_MARK } from './lock';
import type { Leg } from './route';
import { stepFailure } from './step-failure';
import { nextStretch } from './stretches';

export type Outcome = 'applied' | 'reverted' | 'adopted' | 'unfinished';

/** Takes the next stretch of a leg and records it. `locked` is the transaction that holds the lock. */
export async function runStretch(session: Session, locked: Executor, leg: Leg, signal?: AbortSignal): Promise<Outcome> {
  // A limit meant for an application's queries must not cut a table's rewrite short.
  const options = { signal, timeout: 0 };
  await locked.executeScript(ENSURE_HISTORY, options);
  if (await adopt(locked, leg)) return 'adopted';

  const stretch = nextStretch(leg);
  const takeSteps = async (executor: Executor): Promise<void> => {
    for (const [index, step] of stretch.steps.entries()) {
      for (const sql of operationSql(step)) {
        await executor
          .executeScript(stretch.isOutside ? `${OUTSIDE_MARK} ${sql}` : sql, options)
          .catch((error: unknown) => {
            throw stepFailure(error, leg, stretch, index);
          });
      }
    }
  };

  if (stretch.isOutside) {
    await outsideTransaction(session, locked, takeSteps);
  } else {
    await keepingSettings(locked, takeSteps);
  }
  await locked.executeScript(stretch.historySql);
  if (!stretch.isLast) return 'unfinished';
  return leg.direction === 'up' ? 'applied' : 'reverted';
}

/** Hand-written SQL, such as pg_dump's, may set these, and the next migration would then look for its history elsewhere. */
async function keepingSettings(executor: Executor, work: (executor: Executor) => Promise<void>): Promise<void> {
  const { rows } = await executor.execute(`select current_setting('role'), current_setting('search_path')`);
  await work(executor);
  await executor.execute(
    `select set_config(name, value, false) from (values ('role', $1), ('search_path', $2)) as saved (name, value)
     where current_setting(name) <> value`,
    rows[0],
  );
}

async function adopt(locked: Executor, { migration, direction, stepsDone }: Leg): Promise<boolean> {
  if (direction === 'down' || stepsDone > 0 || !(await wouldAdopt(locked, migration))) return false;
  await locked.executeScript(refusePartialSql(migration)).catch((error: unknown) => {
    throw error instanceof DatabaseError ? new MigrationError(error.message, { cause: error }) : error;
  });
  await locked.executeScript(writeHistorySql({ id: migration.id, checksum: migration.checksum, state: 'applied' }));
  return true;
}

async function outsideTransaction(
  session: Session,
  locked: Executor,
  work: (executor: Executor) => Promise<void>,
): Promise<void> {
  if (session.maxConnections > 1) {
    // Being a simple query, this also closes the last portal, whose snapshot a concurrent index build would wait for.
    await locked.executeScript('set local idle_in_transaction_session_timeout = 0');
    return session.withConnection(work);
  }
  // With no second connection, the session holds the lock between two transactions.
  await locked.executeScript(`select pg_advisory_lock(${LOCK_KEY}); commit`);
  try {
    await work(locked);
  } finally {
    await locked.executeScript(`begin; select pg_advisory_xact_lock(${LOCK_KEY}), pg_advisory_unlock(${LOCK_KEY})`);
  }
}
