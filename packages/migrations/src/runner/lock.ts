import { setTimeout as sleep } from 'node:timers/promises';
import type { Executor, Session } from '@keelson/postgres';

/** The advisory lock that guards schema changes: "keelson" in ASCII. Every release must take the same one. */
export const LOCK_KEY = '30229308793646958';

const LONGEST_PAUSE = 500;

export interface LockOptions {
  readonly signal?: AbortSignal;
  /** Called once, if another process has the lock. */
  readonly onWait?: () => void;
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
      return rows[0]?.[0] === 't' ? { value: await work(executor) } : undefined;
    }, options);
    if (outcome) return outcome.value;
    if (attempt === 0) onWait?.();
    await sleep(Math.min(10 * 2 ** attempt, LONGEST_PAUSE), undefined, { signal });
  }
}
