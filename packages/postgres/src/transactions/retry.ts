import { setTimeout as sleep } from 'node:timers/promises';
import type { TransactionOptions } from '../contracts/session';
import { checkCount } from '../contracts/session-options';
import { CommitUnknownError } from '../errors/connection-errors';
import { TransactionConflictError } from '../errors/database-error';

const defaultAttempts = 20;
const longestPause = 1000;

/** Runs a whole transaction, and again after each serialization failure or deadlock, as far as the options allow. */
export async function withRetry<T>({ retry, signal }: TransactionOptions, attempt: () => Promise<T>): Promise<T> {
  const attempts = typeof retry === 'object' ? (retry.attempts ?? defaultAttempts) : retry ? defaultAttempts : 1;
  checkCount('retry.attempts', attempts, 1);
  for (let made = 1; ; made++) {
    try {
      return await attempt();
    } catch (error) {
      if (made >= attempts || !isConflict(error)) throw error;
    }
    // At random, so that those who collided do not meet again. An abort ends the pause, and the next attempt reports it.
    await sleep(Math.random() * Math.min(longestPause, 10 * 2 ** made), undefined, { signal }).catch(() => {});
  }
}

/** Looks through causes too, since the callback may have wrapped or swallowed the conflict. */
function isConflict(error: unknown): boolean {
  const seen = new Set<unknown>();
  for (let link = error; link && !seen.has(link); link = (link as Error).cause) {
    if (link instanceof CommitUnknownError) return false;
    if (link instanceof TransactionConflictError) return true;
    seen.add(link);
  }
  return false;
}
