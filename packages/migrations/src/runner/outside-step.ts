import { setTimeout as sleep } from 'node:timers/promises';
import { DatabaseError, type Executor, quoteLiteral } from '@keelson/postgres';
import { quoteName } from '@keelson/schema';
import type { HistoryTable } from '../history/history-table';
import type { Operation } from '../operations/operation';
import { dropLeftover } from '../sql/constraint-sql';
import { BLOCKER_FIELDS, type Blocker } from './blockers';
import { LOCK_KEY, OUTSIDE_MARK } from './lock';
import { Blocked } from './lock-waits';
import type { Leg } from './route';
import type { Run } from './run';
import { asStep, outcomeOf, placeOf } from './step-failure';
import { isConcurrent, type Stretch } from './stretches';

const LOOK_EVERY = 100;
const REPORT_AFTER = 1000;

const WAITING = `select l.locktype = 'relation' and l.mode in ('ShareLock', 'ShareRowExclusiveLock', 'ExclusiveLock', 'AccessExclusiveLock'),
    (select coalesce(jsonb_agg(blocker), '[]') from (select ${BLOCKER_FIELDS} from pg_stat_activity a where a.pid = any(pg_blocking_pids(own.pid))) blocker)
  from pg_stat_activity own join pg_locks l on l.pid = own.pid and not l.granted
  where own.datname = current_database() and own.wait_event_type = 'Lock' and starts_with(own.query, '${OUTSIDE_MARK}')`;

/** SQL that is true where the step was taken before, and its index's name now leads to another schema's. */
export function isDoneSql(step: Operation, history: HistoryTable): string | undefined {
  if (step.kind !== 'dropIndex' || step.schema !== undefined) return undefined;
  return history.isAnothersSql(quoteLiteral(quoteName(step)));
}

/** Takes a step that cannot run in a transaction, while `locked` keeps other processes out. */
export async function takeOutside(run: Run, locked: Executor, leg: Leg, stretch: Stretch): Promise<void> {
  const { session, waits, options } = run;
  const step = stretch.steps[0] as Operation;
  const isDone = isDoneSql(step, run.history);
  if (isDone && (await locked.execute(`select where ${isDone}`)).rowCount > 0) return;

  const built =
    step.kind === 'createObject' ? { ...step, table: step.on ?? step.name } : step.kind === 'createIndex' && step;
  const briefly = (statements: readonly string[]): string =>
    [`${OUTSIDE_MARK} set local lock_timeout = ${waits.timeout}`, ...statements].join(';\n');
  const take = async (executor: Executor, send: (sql: string) => Promise<void>): Promise<void> => {
    const preparation = stretch.statements.flat();
    if (preparation.length > 0) await executor.executeScript(briefly(preparation), options);
    await send(`${OUTSIDE_MARK} ${stretch.outside}`).catch(async (error: unknown) => {
      // A unique index that failed on its rows would go on refusing writes. If it stays, the next run clears it away.
      if (built && error instanceof DatabaseError && error.sqlState?.startsWith('23')) {
        await executor.executeScript(briefly([dropLeftover(built, 'not indisvalid')])).catch(() => undefined);
      }
      throw error;
    });
  };

  await asStep(leg, stretch, 0, async () => {
    if (session.maxConnections > 1) {
      // Being a simple query, this also closes the last portal, whose snapshot a concurrent index build would wait for.
      await locked.executeScript('set local idle_in_transaction_session_timeout = 0');
      return session.withConnection((executor) => take(executor, (sql) => watched(run, executor, sql, leg, stretch)));
    }
    // With no second connection, the session holds the lock between two transactions.
    const timeout = isConcurrent(step) ? waits.remaining : waits.timeout;
    await locked.executeScript(`select pg_advisory_lock(${LOCK_KEY}); commit`);
    const usual = (await locked.execute('show lock_timeout')).rows[0]?.[0] ?? '0';
    try {
      await locked.executeScript(`set lock_timeout = ${timeout}`);
      await take(locked, (sql) => locked.executeScript(sql, options));
    } finally {
      await locked.executeScript(`set lock_timeout = ${quoteLiteral(usual)}`);
      await locked.executeScript(`begin; select pg_advisory_xact_lock(${LOCK_KEY}), pg_advisory_unlock(${LOCK_KEY})`);
    }
  });
}

/**
 * Runs the statement, and keeps an eye on its waits from a third connection, if one is free. A `lock_timeout` cannot
 * do that: behind a pooler it would stay on a shared connection, and it would undo an index build that holds up nobody.
 * Nor can the connection that has the lock: a build that once saw it with a snapshot would wait for its transaction to end.
 */
async function watched(run: Run, executor: Executor, sql: string, leg: Leg, stretch: Stretch): Promise<void> {
  const { waits, options } = run;
  const place = `${leg.migration.id}, ${placeOf(leg, stretch, 0)}`;
  const [stop, ended] = [new AbortController(), new AbortController()];
  const forward = (): void => stop.abort(options.signal?.reason);
  if (options.signal?.aborted) forward();
  options.signal?.addEventListener('abort', forward);
  const running = executor.executeScript(sql, { signal: stop.signal, timeout: 0 });
  const end = (): void => ended.abort();
  const settled = running.then(end, end);
  try {
    for (let waited = 0, lastLook = performance.now(); ; ) {
      await sleep(LOOK_EVERY, undefined, { signal: ended.signal }).catch(() => undefined);
      if (ended.signal.aborted) return await running;
      const look = await run.session.execute(WAITING, [], { signal: ended.signal }).catch(() => undefined);
      if (ended.signal.aborted) return await running;
      const [holdsUpOthers, found] = look?.rows[0] ?? [];
      const passed = performance.now() - lastLook;
      lastLook += passed;
      waited = found ? waited + passed : 0;
      if (!found) continue;
      const outcome = outcomeOf(stretch);
      if (holdsUpOthers === 't' && waits.timeout > 0) {
        if (waited >= waits.timeout) throw new Blocked(place, outcome, stretch.steps[0], waited, undefined);
        continue;
      }
      const blockers = waits.describe(JSON.parse(found) as Blocker[]);
      if (!waits.spend(passed)) throw waits.exceeded({ place, outcome }, blockers);
      if (waited >= REPORT_AFTER && waited - passed < REPORT_AFTER) run.report({ kind: 'blocked', place, blockers });
    }
  } finally {
    options.signal?.removeEventListener('abort', forward);
    if (!ended.signal.aborted) stop.abort();
    await settled;
  }
}
