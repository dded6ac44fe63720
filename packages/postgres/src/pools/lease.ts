import { checkCount, type SessionOptions, waitTimeoutOf } from '../contracts/session-options';
import { TransactionError } from '../errors/database-error';
import { Observation } from '../observability/observation';
import type { Connection } from '../protocol/connection';
import type { Exchange } from '../protocol/exchange';
import { reword } from '../protocol/prepared-statements';
import { type Channel, control, type Reply, type Request } from '../protocol/request';
import type { ConnectionPool } from './connection-pool';
import { explainFailure, timedOut } from './failures';
import { inspect, refuseMoney } from './inspection';
import { diagnose } from './recovery';
import { sendUnderSessionSettings } from './session-settings';
import { throwIfAborted, waitFor } from './waiting';

/** A new backend has to start and load its catalogue, so a statement's timeout is raised to this for each of those. */
const leastFirstWait = 1000;

/** The session on whose behalf a connection is used. */
export interface Tenant {
  readonly options: SessionOptions;
  hasWritten: boolean;
}

/** The use of one pooled connection. Every statement passes through here: it is observed, and its failure explained. */
export class Lease implements Channel {
  /** Set once a read-only transaction was asked for, so that a refused write says nothing about the server. */
  askedForReadOnly = false;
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

  async open(signals: readonly AbortSignal[], timeout = this.tenant.options.timeout): Promise<Connection> {
    throwIfAborted(signals);
    this.pool = this.pool.current();
    const firstWait = timeout ? Math.max(timeout, leastFirstWait) : 0;
    const connection = await this.pool.acquire(signals, waitTimeoutOf(this.tenant.options), firstWait);
    try {
      if (!connection.isInspected) await this.#inspect(connection, signals, timeout);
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
    if (options.prepare === false) request.mayNameStatements = false;
    if (request.isWrite) this.tenant.hasWritten = true;

    const connection =
      this.#connection ?? this.#openAtOnce(request) ?? (await this.open(request.signals, request.timeout));
    if (!connection.hasPlainMoney) refuseMoney(request);
    const observation =
      options.log || options.tracer ? new Observation(request, this.pool.address, options) : undefined;
    try {
      let exchange = await connection.send(request);
      if (exchange.error) exchange = await this.#recover(exchange, connection);
      this.#isUsed = true;
      request.replies = exchange.replies;
      const reply = exchange.current as Reply;
      if (reply.tag === 'ROLLBACK' && request.isCommit) {
        request.replies = [];
        throw new TransactionError('Postgres rolled the transaction back, because a statement in it had failed.');
      }
      observation?.end();
      return reply;
    } catch (error) {
      observation?.end(error as Error);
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

  /** With a signal there is always a wait, so that an abort straight after the call still comes before the statement. */
  #openAtOnce({ signals }: Request): Connection | undefined {
    if (signals.length === 0) this.#connection = this.pool.takeSpare();
    return this.#connection;
  }

  /** A pooler lets a client in at once, and makes it wait for a server at its first statement. */
  async #inspect(connection: Connection, signals: readonly AbortSignal[], timeout: number | undefined): Promise<void> {
    const wait = timeout ? Math.max(timeout, leastFirstWait) : waitTimeoutOf(this.tenant.options);
    const limits = { signals, timeout: wait, timedOut: () => (timeout ? timedOut(timeout) : this.pool.timedOut(wait)) };
    await waitFor(inspect(connection, this.tenant.options), limits, () => {}).catch((error: unknown) => {
      connection.destroy(error);
      throw error;
    });
  }

  /** Sends a request again while it has provably had no effect and may yet succeed. Throws if it stays failed. */
  async #recover(failed: Exchange, failedOn: Connection): Promise<Exchange> {
    const { request } = failed;
    let [exchange, connection] = [failed, failedOn];
    // After a restart, every connection in the pool can be dead.
    for (let tries = 0; tries <= this.pool.size + 2; tries++) {
      const finding = diagnose(exchange, connection);
      const suspect = exchange.current?.call.statement;
      if (finding === 'readOnlyServer' && !this.askedForReadOnly) this.pool.retireConnections();
      if (finding === 'deadConnection' && !this.#isUsed) {
        this.#giveBack();
        connection = await this.open(request.signals, request.timeout);
      } else if (finding === 'staleStatement' || finding === 'staleInPooler') {
        if (connection.status !== 'idle') await connection.send(Object.assign(control('rollback'), limitsOf(request)));
        if (finding === 'staleInPooler') request.mayNameStatements = false;
      } else if (finding !== 'needsSessionSettings') break;
      exchange = await (finding === 'needsSessionSettings'
        ? sendUnderSessionSettings(connection, request)
        : connection.send(request));
      if (exchange.error) continue;
      if (finding === 'staleInPooler' && suspect) reword(suspect);
      return exchange;
    }
    this.#isUsed = true;
    request.replies = exchange.request === request ? exchange.replies : [];
    throw this.explain(exchange, connection);
  }

  #giveBack(): void {
    const connection = this.#connection;
    this.#connection = undefined;
    if (connection) this.pool.release(connection);
  }
}

function limitsOf({ signals, timeout }: Request): Partial<Request> {
  return { signals, timeout };
}

function releasedAlready(): TransactionError {
  return new TransactionError('This connection has gone back to the pool. Await all work inside the callback.');
}
