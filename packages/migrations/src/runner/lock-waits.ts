import { setTimeout as sleep } from 'node:timers/promises';
import { DatabaseError, type Executor, type Session } from '@keelson/postgres';
import { MigrationError } from '../migration-error';
import type { Operation } from '../operations/operation';
import { type Blocker, blockersOf, describeBlockers, dislodgeAutovacuum } from './blockers';
import type { Report } from './events';

/** How long a migration waits for locks. Times are in milliseconds. */
export interface LockWaitOptions {
  /**
   * How long a step may wait in the queue for a lock, where everybody behind it waits too. It is then rolled back, and
   * tried again after a pause. The default is 1,000; 0 stays in the queue.
   */
  readonly lockTimeout?: number;
  /** How long all the waits and pauses may take together. The default is the connection's `lock_timeout`, or else no limit. */
  readonly maxLockWait?: number;
  /** Stops the wait for another process, or cancels the running migration. */
  readonly signal?: AbortSignal;
}

const LOCK_TIMEOUT = 1000;
const FIRST_PAUSE = 500;
const LONGEST_PAUSE = 4000;
const LARGEST_TIME = 2 ** 31 - 1;

/** A step did not get a lock in time. Its transaction is rolled back, so it can be tried again. */
export class Blocked extends Error {
  constructor(
    /** Such as `step 2 of up (addColumn boats.draft)`. */
    readonly place: string,
    /** What is left of the migration if it is given up. */
    readonly outcome: string,
    readonly step: Operation | undefined,
    readonly waited: number,
    cause: unknown,
  ) {
    super(`No lock for ${place}.`, { cause });
  }
}

export function isLockFailure(error: unknown): boolean {
  return error instanceof DatabaseError && (error.sqlState === '55P03' || error.sqlState === '40P01');
}

export function checkMilliseconds(option: string, value: number | undefined): void {
  if (value === undefined || (Number.isInteger(value) && value >= 0 && value <= LARGEST_TIME)) return;
  throw new MigrationError(`${option} must be a whole number of milliseconds, from 0 to ${LARGEST_TIME}.`);
}

/** One run's patience: it keeps each wait short, tries again, and counts what all the waiting has cost. */
export class LockWaits {
  readonly #session: Session;
  readonly #options: LockWaitOptions;
  readonly #report: Report;
  #limit: number | undefined;
  #spent = 0;
  readonly #failures = new Map<Operation | undefined, number>();

  constructor(session: Session, options: LockWaitOptions, report: Report) {
    checkMilliseconds('lockTimeout', options.lockTimeout);
    checkMilliseconds('maxLockWait', options.maxLockWait);
    this.#session = session;
    this.#options = options;
    this.#report = report;
    this.#limit = options.maxLockWait;
  }

  /** What is left of the limit, as a value for `lock_timeout`. */
  get remaining(): number {
    return this.#limit === undefined ? 0 : Math.max(1, Math.ceil(this.#limit - this.#spent));
  }

  /** For `lock_timeout`, where others may queue behind the wait. */
  get timeout(): number {
    const [own, remaining] = [this.#options.lockTimeout ?? LOCK_TIMEOUT, this.remaining];
    return Math.min(own || remaining, remaining || own);
  }

  /** Counts a wait, and says whether the limit is still kept. */
  spend(milliseconds: number): boolean {
    this.#spent += milliseconds;
    return this.#limit === undefined || this.#spent < this.#limit;
  }

  /** Opens a transaction that is about to take steps, of which `steps` may lock their tables. */
  async prepare(executor: Executor, steps: readonly Operation[]): Promise<void> {
    if (this.#limit === undefined) {
      const { rows } = await executor.execute(`select setting from pg_settings where name = 'lock_timeout'`);
      this.#limit = Number(rows[0]?.[0]) || undefined;
    }
    if (steps.length > 0)
      await executor.executeScript(dislodgeAutovacuum(steps), { signal: this.#options.signal, timeout: 0 });
    await executor.executeScript(`set local lock_timeout = ${this.timeout}`);
  }

  /** Whether the step has been blocked more than once. */
  keepsFailing(step: Operation): boolean {
    return (this.#failures.get(step) ?? 0) > 1;
  }

  describe(blockers: readonly Blocker[]): string {
    return describeBlockers(blockers, this.#session.sensitiveLogging);
  }

  /** The error for a limit that has run out. */
  exceeded({ place, outcome, cause }: Pick<Blocked, 'place' | 'outcome' | 'cause'>, blockers: string): MigrationError {
    const source = this.#options.maxLockWait === undefined ? "the connection's lock_timeout" : 'the limit';
    return new MigrationError(
      `Gave up at ${place}, having waited for locks for ${source} of ${this.#limit} ms. ${blockers}\n${outcome}\n` +
        'Run it again once they are done, or allow more time with maxLockWait or --max-lock-wait.',
      { cause },
    );
  }

  async retrying<T>(attempt: () => Promise<T>): Promise<T> {
    for (let pause = FIRST_PAUSE; ; pause = Math.min(pause * 2, LONGEST_PAUSE)) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Blocked)) throw error;
        await this.#stepBack(error, pause);
      }
    }
  }

  async #stepBack(blocked: Blocked, wanted: number): Promise<void> {
    this.#failures.set(blocked.step, (this.#failures.get(blocked.step) ?? 0) + 1);
    // The statement may have worked for long before it began to wait.
    const waited = Math.min(blocked.waited, this.timeout || blocked.waited);
    const found = await blockersOf(this.#session, blocked.step, waited);
    const blockers = this.describe(found);
    if (!this.spend(waited)) throw this.exceeded(blocked, blockers);
    const pause = Math.min(wanted, this.remaining || wanted);
    this.#report({ kind: 'blocked', place: blocked.place, blockers, pause });
    await sleep(pause, undefined, { signal: this.#options.signal });
    this.spend(pause);
  }
}
