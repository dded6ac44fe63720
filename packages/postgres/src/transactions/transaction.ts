import type { TransactionOptions } from '../contracts/session';
import { DatabaseError, TransactionError } from '../errors/database-error';
import type { Lease } from '../pools/lease';
import { control, type Reply, type Request } from '../protocol/request';

const inFailedTransaction = '25P02';

export interface TransactionSettings extends TransactionOptions {
  /** Lets the work commit and begin again in SQL of its own, as a migration must where there is one connection. */
  readonly mayCommitInSql?: boolean;
}

/** The database's side of a transaction. `begin`, `savepoint` and `release` wait to travel with the next statement. */
export class Transaction {
  /** The error that put the transaction into its failed state. */
  failure: unknown;
  /** Grows with every request, which shows whether the transaction is getting anywhere. */
  activity = 0;
  isBusy = false;
  #unsent: string[];
  #hasBegun = false;
  #hasFailedToBegin = false;
  #savepoints = 0;

  constructor(
    readonly lease: Lease,
    readonly options: TransactionSettings,
  ) {
    if (options.readOnly) lease.askedForReadOnly = true;
    const isolation = options.isolationLevel ? ` isolation level ${options.isolationLevel}` : '';
    this.#unsent = [`begin${isolation}${options.readOnly ? ' read only' : ''}`];
  }

  /** One request at a time. */
  async run(request: Request): Promise<Reply> {
    this.assertUsable();
    request.prelude = this.#unsent;
    this.#unsent = [];
    this.isBusy = true;
    try {
      return await this.lease.run(request);
    } catch (error) {
      if (!request.wasSent) this.#unsent = [...request.prelude, ...this.#unsent];
      else if (!this.#hasBegun) this.#hasFailedToBegin = (this.lease.connection?.status ?? 'idle') === 'idle';
      if (!(error instanceof DatabaseError && error.sqlState === inFailedTransaction)) this.failure = error;
      throw error;
    } finally {
      this.#hasBegun ||= request.wasSent;
      this.isBusy = false;
      this.activity++;
    }
  }

  /** Throws unless statements would still run inside this transaction, and a commit would store them. */
  assertUsable(): void {
    const { connection } = this.lease;
    if (!this.#hasBegun || connection?.status === 'inTransaction') return;
    const cause = this.failure;
    if (connection?.status === 'idle' && !this.#hasFailedToBegin) {
      if (this.options.mayCommitInSql) return;
      throw new TransactionError('SQL inside the transaction has ended it. Leave commit and rollback to Keelson.');
    }
    throw new TransactionError(
      'A statement in this transaction failed, so Postgres accepts nothing more and rolls it back. ' +
        'To carry on after an error, run the part that may fail in a nested transaction.',
      { sqlState: inFailedTransaction, cause },
    );
  }

  savepoint(readOnly: boolean | undefined): string {
    this.assertUsable();
    const name = `keelson_${++this.#savepoints}`;
    this.#unsent.push(`savepoint ${name}`);
    if (readOnly) {
      this.#unsent.push('set transaction read only');
      this.lease.askedForReadOnly = true;
    }
    return name;
  }

  release(savepoint: string): void {
    this.assertUsable();
    if (!this.#forget(savepoint)) this.#unsent.push(`release savepoint ${savepoint}`);
  }

  /** Never throws: if this fails, the whole transaction has, and whatever comes next says so. */
  async rollBackTo(savepoint: string, timeout: number | undefined): Promise<void> {
    if (this.#forget(savepoint)) return;
    this.#unsent = [];
    try {
      await this.#control(`rollback to savepoint ${savepoint}`, [], timeout);
      this.#unsent.push(`release savepoint ${savepoint}`);
      this.failure = undefined;
    } catch (error) {
      this.failure ??= error;
    }
  }

  async commit(signals: readonly AbortSignal[]): Promise<void> {
    this.assertUsable();
    if (this.#hasBegun) await this.#control('commit', signals);
  }

  /** Never throws: where the rollback cannot be sent, closing the connection has the same effect. */
  async rollBack(): Promise<void> {
    const { connection } = this.lease;
    if (connection && connection.status !== 'idle' && !connection.isBroken) {
      await this.#control('rollback').catch(connection.destroy);
    }
  }

  /** Drops a savepoint that was never sent, and says whether it was one. */
  #forget(savepoint: string): boolean {
    const index = this.#unsent.indexOf(`savepoint ${savepoint}`);
    if (index >= 0) this.#unsent.length = index;
    return index >= 0;
  }

  #control(sql: string, signals: readonly AbortSignal[] = [], timeout = this.options.timeout): Promise<Reply> {
    const request = control(sql);
    request.signals = signals;
    request.timeout = timeout;
    return this.lease.run(request);
  }
}
