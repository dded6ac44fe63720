import { AsyncLocalStorage } from 'node:async_hooks';
import type { OperationOptions, TransactionOptions } from '@keelson/postgres';
import { TrackingError } from '../errors/tracking-error';
import { changedEntries } from '../inspection/change-tracker';
import { type EntityEntry, viewOf } from '../inspection/entity-entry';
import { nameConstraint } from '../mapping/constraint-subjects';
import type { ContextServices } from '../services/context-services';
import { checkpoint } from '../tracking/operations/checkpoint';
import { EntityState } from '../tracking/state/entity-state';
import type { Tracker } from '../tracking/state/tracker';
import type { Change } from './changes/change';
import { rereadTracked } from './reading/reread-tracked';
import { save } from './save';
import type { SavedChange } from './saved-change';

export interface SaveHooks {
  readonly before: ((entries: readonly EntityEntry[]) => void | Promise<void>) | undefined;
  readonly after: ((changes: readonly SavedChange[]) => void | Promise<void>) | undefined;
}

interface Running {
  /** No other transaction or save has run on the context meanwhile. */
  isAlone: boolean;
  /** Set for one that may be retried. */
  tracker?: Tracker;
}

/** Which hook the calling code runs in, if any. */
const runningHook = new AsyncLocalStorage<object>();

/** Runs one context's saves and transactions. */
export class UnitOfWork {
  /** Settles when the last save that was asked for has ended. */
  #queue: Promise<unknown> | undefined;
  #hook: object | undefined;
  /** The outermost transactions that are running. */
  readonly #transactions = new Set<Running>();

  constructor(private readonly services: ContextServices) {}

  /** Saves take turns, so each sees only what the one before has left. */
  async save(options: OperationOptions | undefined, hooks: SaveHooks): Promise<number> {
    if (this.#hook !== undefined && runningHook.getStore() === this.#hook) {
      throw new TrackingError('onSavingChanges() cannot call saveChanges(). What it adds or changes is saved anyway.');
    }
    const { before, after } = hooks;
    const write = (): Promise<readonly Change[]> => this.#save(options);
    const run = before === undefined ? write : () => this.#runBefore(before).then(write);
    const turn = this.#queue === undefined ? run() : this.#queue.then(run, run);
    this.#queue = turn;
    let changes: readonly Change[];
    try {
      changes = await turn;
    } finally {
      if (this.#queue === turn) this.#queue = undefined;
    }
    if (after !== undefined && changes.length > 0) await after(changes.map((change) => this.#report(change)));
    return changes.length;
  }

  async transaction<T>(callback: () => Promise<T>, options: TransactionOptions | undefined): Promise<T> {
    const { session, model, tracker } = this.services;
    const work = (): Promise<T> => {
      const start = tracker.clock;
      session.onRollback(() => tracker.doubtReadsSince(start));
      return callback();
    };
    if (session.inTransaction) return session.transaction(work, options);
    const running: Running = { isAlone: true };
    this.#transactions.add(running);
    if (this.#transactions.size > 1) this.#shareContext();
    let restore: (() => void) | undefined;
    // A retry runs the callback from its start, so the tracker goes back there too.
    const attempt = async (): Promise<T> => {
      const isRetry = restore !== undefined;
      if (restore === undefined) restore = checkpoint(tracker);
      else if (running.isAlone) restore();
      else if (tracker.entries.length > 0) throw sharedRetryError();
      // What was read before this attempt may be out of date, and Postgres would not notice.
      tracker.freshSince = ++tracker.clock;
      running.tracker = tracker;
      if (isRetry) await rereadTracked(this.services);
      return work();
    };
    try {
      return await session.transaction(options?.retry ? attempt : work, options);
    } catch (error) {
      throw nameConstraint(error, model, session.sensitiveLogging);
    } finally {
      this.#transactions.delete(running);
      if (running.tracker && ![...this.#transactions].some((other) => other.tracker)) running.tracker.freshSince = 0;
    }
  }

  #save(options: OperationOptions | undefined): Promise<readonly Change[]> {
    const isOutside = !this.services.session.inTransaction;
    const transact = (work: () => Promise<void>): Promise<void> =>
      this.transaction(work, { signal: options?.signal, timeout: options?.timeout });
    return save(this.services, options, { transact, onWrite: () => isOutside && this.#shareContext() });
  }

  async #runBefore(before: NonNullable<SaveHooks['before']>): Promise<void> {
    const { tracker } = this.services;
    const entries = changedEntries(tracker).map((entry) => viewOf(this.services, entry));
    this.#hook = {};
    tracker.holdsCascades = true;
    try {
      await runningHook.run(this.#hook, before, entries);
    } finally {
      this.#hook = undefined;
      tracker.holdsCascades = false;
    }
  }

  #shareContext(): void {
    for (const running of this.#transactions) running.isAlone = false;
  }

  #report({ entry, kind, commands }: Change): SavedChange {
    const states = { insert: EntityState.Added, update: EntityState.Modified, delete: EntityState.Deleted } as const;
    const written = kind === 'update' ? commands.flatMap(({ columns }) => columns) : [];
    return {
      entry: viewOf(this.services, entry),
      state: states[kind],
      modifiedMembers: written.map(({ property }) => property.path),
    };
  }
}

function sharedRetryError(): TrackingError {
  return new TrackingError(
    'A transaction met a conflict, but cannot be retried: other transactions or saves ran on its context meanwhile, ' +
      'and going back would undo their changes. Give each concurrent transaction a context of its own.',
  );
}
