import { KeelsonError } from '@keelson/model';
import type { Pool } from 'pg';
import { PoolTimeoutError } from '../errors/connection-errors';
import { ConfigurationError } from '../errors/usage-errors';
import { type Address, describeAddress } from '../protocol/address';
import { Connection } from '../protocol/connection';
import type { PooledClient } from '../protocol/pg-internals';
import { control } from '../protocol/request';
import { unreachable } from './failures';
import { type ParkedCursor, ParkedCursors } from './parked-cursors';
import { SpareConnection } from './spare-connection';
import { type WaitLimits, waitFor } from './waiting';

const connections = new WeakMap<object, Connection>();

/** What stands behind a pool that Keelson made. */
export interface PoolOwner {
  end(): Promise<void>;
  reopen(): ConnectionPool;
}

/** Hands out the connections of a `pg.Pool`, whether Keelson or the application made it. */
export class ConnectionPool {
  /** Until when reads avoid this pool, if it is a replica's. */
  avoidUntil = 0;
  readonly cursors = new ParkedCursors((connection) => this.#return(connection));
  /** Absent where each loan must show: in the application's own pool, and in one that counts them. */
  readonly #spare: SpareConnection | undefined;
  /** Connections that are out of pg's pool, or asked for. */
  #demand = 0;
  /** Those of them that are out. */
  #lent = 0;
  /** For each operation in pg's queue, what makes it borrow instead. */
  readonly #queued = new Set<() => void>();
  /** The connections that were first used after the last `retireConnections`. */
  #trusted = new WeakSet<Connection>();
  #isClosed = false;
  #onDrained: (() => void) | undefined;

  constructor(
    readonly pgPool: Pool,
    readonly address: Address,
    /** Absent for the application's own pool, which Keelson never closes. */
    private readonly owner?: PoolOwner,
  ) {
    // pg has already dropped the idle connection that failed. Without a listener, the event would end the process.
    pgPool.on('error', () => {});
    if (owner && !Number.isFinite(pgPool.options.maxUses)) {
      this.#spare = new SpareConnection((connection) => this.#return(connection));
    }
  }

  get size(): number {
    return this.pgPool.options.max ?? 10;
  }

  get isUnused(): boolean {
    return this.#demand === 0;
  }

  /** This pool, or the one that takes its place once it is closed. */
  current(): ConnectionPool {
    return this.#isClosed && this.owner ? this.owner.reopen() : this;
  }

  /** A connection that can be had without waiting, if one is at hand. */
  takeSpare(): Connection | undefined {
    const connection = this.#spare?.take();
    if (!connection?.isBroken) return connection;
    this.#return(connection);
    return undefined;
  }

  /** `timeout` limits the whole wait, and `connectTimeout` a wait for a server that lets nobody in. */
  acquire(signals: readonly AbortSignal[], timeout: number, connectTimeout: number): Promise<Connection> {
    const spare = this.takeSpare();
    if (spare) return Promise.resolve(spare);
    const mustBorrow = this.cursors.connectionCount >= this.size;
    if (!mustBorrow && this.pgPool.idleCount > this.pgPool.waitingCount) return this.#take();
    const limits = { signals, timeout, timedOut: () => this.timedOut(timeout) };
    const connecting = this.#connectLimits(connectTimeout);
    const giveBack = (late: Connection): void => this.release(late);
    const waiting = waitFor(mustBorrow ? this.cursors.borrow() : this.#takeOrBorrow(), limits, giveBack);
    return connecting ? waitFor(waiting, connecting, giveBack) : waiting;
  }

  /** No connection goes back with a transaction open. */
  release(connection: Connection): void {
    if (connection.status === 'idle' || connection.isBroken) {
      if (!this.cursors.takeBack(connection) && !this.#keepAsSpare(connection)) this.#return(connection);
      return;
    }
    void connection.send(control('rollback')).then(({ error }) => {
      if (error) connection.destroy(error);
      this.release(connection);
    });
  }

  /** Has each connection closed when it is next free. After a failover, only new ones lead to the new primary. */
  retireConnections(): void {
    this.#trusted = new WeakSet();
    this.#spare?.endStay();
  }

  /** Lets a stream keep its connection. If streams now keep them all, those who are waiting borrow instead. */
  park(cursor: ParkedCursor): void {
    this.cursors.park(cursor);
    if (this.cursors.connectionCount < this.size) return;
    for (const borrow of this.#queued) borrow();
    this.#queued.clear();
  }

  /** Waits for what is under way, then closes every connection. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#spare?.endStay();
    if (this.#demand > 0) {
      await new Promise<void>((resolve) => {
        this.#onDrained = resolve;
      });
    }
    await this.owner?.end();
  }

  /** An operation waits for the server if it opens a connection itself, or if all those of the pool are still opening. */
  #connectLimits(timeout: number): WaitLimits | undefined {
    // PGlite has no server to wait for, and takes seconds to start.
    if (timeout === 0 || this.address.host === undefined) return undefined;
    const opensOne = this.pgPool.totalCount < this.size;
    const isConnecting = (): boolean => opensOne || (this.owner !== undefined && this.#lent === 0);
    const reason = `it gave no answer within the timeout of ${timeout} ms`;
    return { signals: [], timeout, timedOut: () => (isConnecting() ? unreachable(this.address, reason) : undefined) };
  }

  #takeOrBorrow(): Promise<Connection> {
    return new Promise((resolve, reject) => {
      const borrow = (): void => resolve(this.cursors.borrow());
      this.#queued.add(borrow);
      this.#take().then(
        (connection) => (this.#queued.delete(borrow) ? resolve(connection) : this.release(connection)),
        (error: unknown) => this.#queued.delete(borrow) && reject(error),
      );
    });
  }

  #take(): Promise<Connection> {
    this.#demand++;
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void => {
        this.#lessenDemand();
        reject(error instanceof KeelsonError ? error : unreachable(this.address, error));
      };
      try {
        this.pgPool.connect((error, pgClient) => {
          if (error) return fail(error);
          const client = pgClient as unknown as PooledClient;
          const connection = connections.get(client) ?? this.#adopt(client);
          if (!connection) {
            client.release();
            return fail(
              new ConfigurationError('Keelson cannot use a pool of pg.native clients, or one in pipeline mode.'),
            );
          }
          this.#lent++;
          if (this.#trusted.has(connection)) return resolve(connection);
          resolve(this.#take());
          this.#return(connection);
        });
      } catch (error) {
        fail(error);
      }
    });
  }

  #adopt(client: PooledClient): Connection | undefined {
    if (!client.connection || client.pipeline) return undefined;
    const connection = new Connection(client, this.pgPool.options.stream);
    connections.set(client, connection);
    this.#trusted.add(connection);
    return connection;
  }

  #keepAsSpare(connection: Connection): boolean {
    const isReady = connection.isInspected && !this.#isSpent(connection);
    if (!isReady || this.#isClosed || this.pgPool.waitingCount > 0) return false;
    return this.#spare?.keep(connection) === true;
  }

  #isSpent(connection: Connection): boolean {
    return connection.isBroken || connection.isRetired || !this.#trusted.has(connection);
  }

  #return(connection: Connection): void {
    this.#lent--;
    connection.client.release(this.#isSpent(connection));
    this.#lessenDemand();
  }

  #lessenDemand(): void {
    if (--this.#demand === 0) this.#onDrained?.();
  }

  /** The error for an operation that has waited this long for a connection. */
  timedOut(timeout: number): PoolTimeoutError {
    const { totalCount, waitingCount } = this.pgPool;
    return new PoolTimeoutError(
      `Waited ${timeout} ms for a connection to ${describeAddress(this.address)}: ${totalCount} of ${this.size} are ` +
        `in use or being opened, and ${waitingCount} operations are waiting. Look for long transactions, for a ` +
        'second context used inside a transaction and for streams left unfinished, or raise pool.max or pool.waitTimeout.',
    );
  }
}
