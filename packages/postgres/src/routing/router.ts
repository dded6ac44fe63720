import type { ExecuteOptions } from '../contracts/session';
import type { SessionOptions } from '../contracts/session-options';
import { ConnectionError, PoolTimeoutError } from '../errors/connection-errors';
import { TransactionConflictError } from '../errors/database-error';
import type { ConnectionPool } from '../pools/connection-pool';
import { Lease, type Tenant } from '../pools/lease';
import { poolFor } from './shared-pools';

/** Milliseconds for which a replica that failed is left alone. */
const restPeriod = 5000;
let nextReplica = 0;

/** Chooses the server for each of one session's operations. */
export class Router implements Tenant {
  hasWritten = false;
  #primary: ConnectionPool | undefined;
  /** A session stays with one replica, so that it does not see time run backwards. */
  #firstReplica: number | undefined;

  constructor(readonly options: SessionOptions) {}

  get primary(): ConnectionPool {
    this.#primary = this.#primary?.current() ?? poolFor(this.options.connection, this.options.pool);
    return this.#primary;
  }

  /** Runs `work` on the primary, or if it is a marked read, on each replica in turn until one can serve it. */
  route<T>(intent: ExecuteOptions['intent'], work: (lease: Lease) => Promise<T>): Promise<T> {
    const { replicas } = this.options;
    if (intent !== 'replicaRead' || this.hasWritten || !replicas?.length) return work(new Lease(this.primary, this));
    return this.#tryReplicas(replicas, work);
  }

  async #tryReplicas<T>(replicas: SessionOptions['replicas'] & {}, work: (lease: Lease) => Promise<T>): Promise<T> {
    this.#firstReplica ??= nextReplica++;
    for (let step = 0; step < replicas.length; step++) {
      const pool = poolFor(replicas[(this.#firstReplica + step) % replicas.length], this.options.pool);
      if (pool.avoidUntil > performance.now()) continue;
      try {
        return await work(new Lease(pool, this));
      } catch (error) {
        // On a replica, a conflict means that the query stood in the way of replaying the primary's changes.
        if (error instanceof TransactionConflictError || error instanceof PoolTimeoutError) continue;
        if (!(error instanceof ConnectionError)) throw error;
        pool.current().avoidUntil = performance.now() + restPeriod;
      }
    }
    return work(new Lease(this.primary, this));
  }
}
