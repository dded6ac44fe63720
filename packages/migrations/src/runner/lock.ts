import { setTimeout as sleep } from 'node:timers/promises';
import type { Executor, Session } from '@keelson/postgres';

/** The advisory lock that guards schema changes: "keelson" in ASCII. Every release must take the same one. */
export const LOCK_KEY = '30229308793646958';

/** Opens each statement that runs outside a transaction, so that one that outlives its process can be found. */
export const OUTSIDE_MARK = '/* keelson migration */';

const ORPHANS = `select from pg_stat_activity
  where datname = current_database() and state = 'active' and starts_with(query, '${OUTSIDE_MARK}')`;

const LONGEST_PAUSE = 500;

export interface LockOptions {
  readonly signal?: AbortSignal;
  /** Called before each pause while another process has the lock. */
  readonly onWait?: (pause: number, isFirst: boolean) => void;
}

/**
 * Runs `work` in a transaction that holds the lock. A transaction's lock dies with its process and works behind a
 * transaction pooler. Waiting is done by polling: a statement that blocked would hold a snapshot, for which the
 * holder's `create index concurrently` would wait for ever.
 */
export async function underLock<T>(
  session: Session,
  work: (executor: Executor) => Promise<T>,
  { signal, onWait }: LockOptions = {},
): Promise<T> {
  // At a stricter level, the snapshot would be taken before the last holder's commit.
  const options = session.inTransaction ? { signal } : { signal, isolationLevel: 'read committed' as const };
  for (let attempt = 0; ; attempt++) {
    const outcome = await session.atomically(async (executor) => {
      const { rows } = await executor.execute(`select pg_try_advisory_xact_lock(${LOCK_KEY})`);
      // A dead process's statement counts as holding the lock. It may be waiting for this very transaction to end.
      const isFree = rows[0]?.[0] === 't' && (await executor.execute(ORPHANS)).rowCount === 0;
      return isFree ? { value: await work(executor) } : undefined;
    }, options);
    if (outcome) return outcome.value;
    const pause = Math.min(10 * 2 ** attempt, LONGEST_PAUSE);
    onWait?.(pause, attempt === 0);
    await sleep(pause, undefined, { signal });
  }
}
