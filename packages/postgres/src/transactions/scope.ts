import { didYouMean } from '@keelson/model';
import type { ExecuteOptions, IsolationLevel } from '../contracts/session';
import { checkCount, waitTimeoutOf } from '../contracts/session-options';
import { TransactionError } from '../errors/database-error';
import { ConfigurationError } from '../errors/usage-errors';
import type { Lease } from '../pools/lease';
import { Mutex } from '../pools/mutex';
import { cleanUp, throwIfAborted, waitFor } from '../pools/waiting';
import type { Channel, Reply, Request } from '../protocol/request';
import { Transaction, type TransactionSettings } from './transaction';

export type ScopeOptions = TransactionSettings &
  Pick<ExecuteOptions, 'intent'> & {
    /** Gives the scope at once, and leaves the wait for a connection, or for the outer scope's turn, to its statements. */
    readonly connectsLate?: boolean;
  };

const isolationLevels: readonly IsolationLevel[] = ['read committed', 'repeatable read', 'serializable'];

/**
 * A transaction, or a savepoint in one. Its statements and nested scopes take turns, so that rolling back to a
 * savepoint never takes a sibling's work with it.
 */
export class Scope implements Channel {
  #state: 'open' | 'committing' | 'committed' | 'rollingBack' | 'rolledBack' = 'open';
  readonly #turns = new Mutex();
  #undo: (() => void)[] = [];
  readonly #signals: readonly AbortSignal[];
  readonly #timeout: number | undefined;
  /** Why a savepoint that was begun late could not be. */
  #refusal: unknown;

  private constructor(
    readonly transaction: Transaction,
    private readonly options: ScopeOptions,
    private readonly outer?: { readonly scope: Scope; savepoint: string | undefined },
  ) {
    this.#signals = withSignal(outer ? outer.scope.#signals : [], options.signal);
    this.#timeout = options.timeout ?? (outer ? outer.scope.#timeout : undefined);
  }

  /** Begins an outermost transaction. The lease stays the caller's to release. */
  static async begin(lease: Lease, options: ScopeOptions): Promise<Scope> {
    checkOptions(options);
    if (!lease.connection && !options.connectsLate) await lease.open(withSignal([], options.signal), options.timeout);
    return new Scope(new Transaction(lease, options), options);
  }

  get isOpen(): boolean {
    return this.#state === 'open' && !this.#isDoomed;
  }

  isInside(other: Scope): boolean {
    return this.outer !== undefined && (this.outer.scope === other || this.outer.scope.isInside(other));
  }

  /** Begins a savepoint, which has this scope's turn until it ends. */
  async nest(options: ScopeOptions): Promise<Scope> {
    checkOptions(options);
    const { isolationLevel = 'read committed' } = this.transaction.options;
    // Keelson's own reads ask for a snapshot where they can have one, and make do where they cannot.
    const isBinding = options.isolationLevel !== undefined && (options.intent ?? 'write') === 'write';
    if (isBinding && isolationLevels.indexOf(options.isolationLevel) > isolationLevels.indexOf(isolationLevel)) {
      throw new TransactionError(
        `A nested transaction cannot be ${options.isolationLevel} inside one that is ${isolationLevel}. ` +
          'Set isolationLevel on the outermost transaction.',
      );
    }
    const beginning = this.#savepoint(options);
    const outer = { scope: this, savepoint: options.connectsLate ? undefined : await beginning };
    const nested = new Scope(this.transaction, options, outer);
    if (options.connectsLate) void nested.#holdUntil(beginning, outer);
    return nested;
  }

  async run(request: Request): Promise<Reply> {
    if (this.#signals.length > 0) request.signals = [...request.signals, ...this.#signals];
    request.timeout ??= this.#timeout;
    request.intent ??= this.options.intent;
    const turn = this.#takeTurn(request.signals);
    if (turn) await turn;
    try {
      this.#assertWanted(request.signals);
      return await this.transaction.run(request);
    } finally {
      this.#turns.unlock();
    }
  }

  onRollback(undo: () => void): void {
    if (this.#state === 'rolledBack') undo();
    else if (this.#state === 'committed') this.outer?.scope.onRollback(undo);
    else this.#undo.push(undo);
  }

  /** Waits for work that has already been started. If it throws, call `rollBack`. */
  async commit(): Promise<void> {
    this.#state = 'committing';
    await this.#turns.lock();
    try {
      this.#assertWanted(this.#signals);
      if (this.outer) this.transaction.release(this.outer.savepoint as string);
      else await this.transaction.commit(this.#signals);
    } finally {
      this.#turns.unlock();
    }
    this.#state = 'committed';
    for (const undo of this.#undo.splice(0)) this.onRollback(undo);
    if (this.outer) this.outer.scope.#turns.unlock();
  }

  /** Does nothing once the scope has ended. */
  async rollBack(): Promise<void> {
    if (this.#state !== 'open' && this.#state !== 'committing') return;
    this.#state = 'rollingBack';
    await this.#turns.lock();
    const { transaction, outer } = this;
    if (this.#refusal) {
      this.#state = 'rolledBack';
      return;
    }
    const rollingBack = outer
      ? transaction.rollBackTo(outer.savepoint as string, this.#timeout)
      : transaction.rollBack();
    await cleanUp(rollingBack, transaction.lease.connection, this.#signals);
    this.#state = 'rolledBack';
    try {
      for (const undo of this.#undo.splice(0).reverse()) undo();
    } finally {
      if (this.outer) this.outer.scope.#turns.unlock();
    }
  }

  /** Takes this scope's turn, and keeps it for the savepoint whose name it gives. */
  async #savepoint({ signal, readOnly }: ScopeOptions): Promise<string> {
    const signals = withSignal(this.#signals, signal);
    await this.#takeTurn(signals);
    try {
      this.#assertWanted(signals);
      return this.transaction.savepoint(readOnly);
    } catch (error) {
      this.#turns.unlock();
      throw error;
    }
  }

  /** Lets nothing run in this scope until it has its savepoint. */
  async #holdUntil(beginning: Promise<string>, outer: { savepoint: string | undefined }): Promise<void> {
    void this.#turns.lock();
    try {
      outer.savepoint = await beginning;
    } catch (error) {
      this.#refusal = error;
    }
    this.#turns.unlock();
  }

  get #isDoomed(): boolean {
    if (this.#state === 'rollingBack' || this.#state === 'rolledBack') return true;
    return this.outer ? this.outer.scope.#isDoomed : false;
  }

  #assertWanted(signals: readonly AbortSignal[]): void {
    if (this.#refusal) throw this.#refusal;
    if (this.#isDoomed) throw outlived();
    throwIfAborted(signals);
  }

  #takeTurn(signals: readonly AbortSignal[]): Promise<void> | undefined {
    if (this.#state !== 'open') throw outlived();
    const turn = this.#turns.lock();
    if (!turn) return undefined;
    const timeout = waitTimeoutOf(this.transaction.lease.tenant.options);
    let seen = this.transaction.activity;
    const timedOut = (): Error | undefined => {
      const isStuck = !this.transaction.isBusy && seen === this.transaction.activity;
      seen = this.transaction.activity;
      return isStuck ? stuck(timeout) : undefined;
    };
    return waitFor(turn, { signals, timeout, timedOut }, () => this.#turns.unlock());
  }
}

function withSignal(signals: readonly AbortSignal[], signal: AbortSignal | undefined): readonly AbortSignal[] {
  return signal ? [...signals, signal] : signals;
}

function checkOptions({ isolationLevel, timeout }: ScopeOptions): void {
  checkCount('timeout', timeout, 0);
  if (isolationLevel === undefined || isolationLevels.includes(isolationLevel)) return;
  throw new ConfigurationError(
    `The option isolationLevel must be one of: ${isolationLevels.join(', ')}.` +
      didYouMean(String(isolationLevel), isolationLevels),
  );
}

function outlived(): TransactionError {
  return new TransactionError(
    'This operation was started inside a transaction that has ended, so it was not run. ' +
      'Await all work inside the callback, and start work that is meant for afterwards outside it.',
  );
}

function stuck(timeout: number): TransactionError {
  return new TransactionError(
    `This operation waited for a nested transaction that ran no statement in ${timeout} ms (pool.waitTimeout). ` +
      'A nested transaction cannot await work of the transaction around it.',
  );
}
