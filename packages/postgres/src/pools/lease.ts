import { checkCount, type SessionOptions, waitTimeoutOf } from '../contracts/session-options';
import { TransactionError } from '../errors/database-error';
import { Observation } from '../observability/observation';
import type { Connection } from '../protocol/connection';
import type { Exchange } from '../protocol/exchange';
import type { Channel, Reply, Request } from '../protocol/request';
import type { ConnectionPool } from './connection-pool';
import { explainFailure, foundConnectionDead, foundStatementMissing, foundStatementStale } from './failures';
import { ensureOutputSettings } from './output-settings';
import { throwIfAborted } from './waiting';

/** The session on whose behalf a connection is used. */
export interface Tenant {
  readonly options: SessionOptions;
  hasWritten: boolean;
}

/** The use of one pooled connection. Every statement passes through here: it is observed, and its failure explained. */
export class Lease implements Channel {
  #connection: Connection | undefined;
  /** Until something has run, one connection is as good as another. */
  #isUsed = false;
  #isReleased = false;

  constructor(
    public pool: ConnectionPool,
    readonly tenant: Tenant,
  ) {}

  /** Present from `open` to `release`. */
  get connection(): Connection | undefined {
    return this.#connection;
  }

  async open(signals: readonly AbortSignal[]): Promise<Connection> {
    const { options } = this.tenant;
    throwIfAborted(signals);
    this.pool = this.pool.current();
    const connection = await this.pool.acquire(signals, waitTimeoutOf(options));
    try {
      if (!connection.hasOutputSettings) await ensureOutputSettings(connection, options);
      if (this.#isReleased) throw releasedAlready();
    } catch (error) {
      this.pool.release(connection);
      throw error;
    }
    this.#connection = connection;
    return connection;
  }

  /** Opens the lease if need be. One request at a time. */
  async run(request: Request): Promise<Reply> {
    const { options } = this.tenant;
    if (this.#isReleased) throw releasedAlready();
    checkCount('timeout', request.timeout, 0);
    request.timeout ??= options.timeout;
    if (options.prepare === false) request.statement = undefined;
    if (request.isWrite) this.tenant.hasWritten = true;

    let connection = this.#connection ?? (await this.open(request.signals));
    const observation =
      options.log || options.tracer ? new Observation(request, this.pool.address, options) : undefined;
    try {
      let exchange = await connection.send(request);
      // After a restart, every connection in the pool can be dead.
      for (let tries = 0; exchange.error && tries <= this.pool.size && this.#recover(exchange, connection); tries++) {
        connection = this.#connection ?? (await this.open(request.signals));
        exchange = await connection.send(request);
      }
      this.#isUsed = true;
      if (exchange.error) throw this.explain(exchange, connection);
      if (exchange.tag === 'ROLLBACK' && request.isCommit) {
        throw new TransactionError('Postgres rolled the transaction back, because a statement in it had failed.');
      }
      observation?.end(exchange);
      return exchange;
    } catch (error) {
      observation?.end(undefined, error as Error);
      throw error;
    }
  }

  /** The error for a failed exchange on this lease's connection. */
  explain(exchange: Exchange, connection: Connection): Error {
    const sensitive = this.tenant.options.sensitiveLogging === true;
    return explainFailure(exchange, connection.isBroken, this.pool.address, sensitive);
  }

  release(): void {
    this.#isReleased = true;
    this.#giveBack();
  }

  /** Releases a lease whose user had no business leaving a transaction open, and throws if one was. */
  releaseIdle(): void {
    const isIdle = this.#connection?.status !== 'inTransaction';
    this.release();
    if (isIdle) return;
    throw new TransactionError(
      'A transaction that was begun in SQL was rolled back, because its connection went back to the pool. ' +
        'Use db.transaction(async () => { … }) instead.',
    );
  }

  /** Clears the way for another try, where the statement provably had no effect. */
  #recover(exchange: Exchange, connection: Connection): boolean {
    if (connection.isBroken) {
      if (this.#isUsed || !foundConnectionDead(exchange)) return false;
      this.#giveBack();
      return true;
    }
    const isStale = foundStatementStale(exchange);
    if (isStale || foundStatementMissing(exchange)) connection.statements.distrust();
    return isStale && !exchange.inTransaction;
  }

  #giveBack(): void {
    const connection = this.#connection;
    this.#connection = undefined;
    if (connection) this.pool.release(connection);
  }
}

function releasedAlready(): TransactionError {
  return new TransactionError('This connection has gone back to the pool. Await all work inside the callback.');
}
