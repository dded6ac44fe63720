import type { Pool, PoolConfig } from 'pg';
import { ConfigurationError } from '../errors/usage-errors';
import type { LogEvent } from './log-event';
import type { Tracer } from './tracer';

/** A `postgres://` URL, .NET's `Host=…;Database=…`, libpq's `host=… dbname=…`, `pglite:memory`, `pglite:<folder>`, pg's options, or a `pg.Pool` of your own. */
export type ConnectionSource = string | PoolConfig | Pool;

/** How connections are pooled. Times are in milliseconds. */
export interface PoolOptions {
  /** The most connections to open. The default is 10. A `pg.Pool` of your own keeps its own size. */
  readonly max?: number;
  /** How long an unused connection stays open. The default is 10,000; 0 is for ever. */
  readonly idleTimeout?: number;
  /** How long an operation waits for a connection before a `PoolTimeoutError`. The default is 30,000; 0 is for ever. */
  readonly waitTimeout?: number;
}

/** Which database a context uses, and how. */
export interface SessionOptions {
  /** The default is the `DATABASE_URL` environment variable. Equal values share one pool. */
  readonly connection?: ConnectionSource | undefined;
  /** Read replicas, for queries marked with `fromReplica()`. */
  readonly replicas?: readonly ConnectionSource[] | undefined;
  /** The size and timeouts of the pools. */
  readonly pool?: PoolOptions | undefined;
  /** Set to `false` behind a pooler in transaction mode, such as PgBouncer, so that no statement is named. */
  readonly prepare?: boolean | undefined;
  /**
   * Postgres settings for this context's statements alone, for row-level security or a schema per tenant. They travel
   * with each statement or transaction and end with it, so they never reach another user of the pool.
   *
   * @example
   * await using db = new App({ settings: { 'app.org_id': orgId, role: 'member' } });
   */
  readonly settings?: Readonly<Record<string, string | number | bigint | boolean>> | undefined;
  /** Milliseconds that each statement may take before it is canceled on the server. The default, 0, is no limit. */
  readonly timeout?: number | undefined;
  /** Called after each statement. */
  readonly log?: ((event: LogEvent) => void) | undefined;
  /** Lets log events and error messages hold row values. */
  readonly sensitiveLogging?: boolean | undefined;
  /** An OpenTelemetry tracer, which gets a span for each statement. */
  readonly tracer?: Tracer | undefined;
}

const largestCount = 2 ** 31 - 1;

/** Refuses what timers and the protocol would quietly turn into something else. */
export function checkCount(option: string, value: number | undefined, least: 0 | 1): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= largestCount)) return;
  throw new ConfigurationError(`The option ${option} must be a whole number from ${least} to ${largestCount}.`);
}

/** Refuses options of the wrong kind before anything depends on them. */
export function checkSessionOptions({ timeout, pool, replicas, log, tracer }: SessionOptions): void {
  checkCount('timeout', timeout, 0);
  checkCount('pool.max', pool?.max, 1);
  checkCount('pool.idleTimeout', pool?.idleTimeout, 0);
  checkCount('pool.waitTimeout', pool?.waitTimeout, 0);
  if (replicas !== undefined && !(Array.isArray(replicas) && replicas.every(Boolean))) {
    throw new ConfigurationError('The option replicas must be an array of connections, none of them empty.');
  }
  if (log !== undefined && typeof log !== 'function') {
    throw new ConfigurationError('The option log must be a function, such as (event) => console.log(event.sql).');
  }
  if (tracer !== undefined && typeof tracer?.startSpan !== 'function') {
    throw new ConfigurationError("The option tracer must be a tracer, such as trace.getTracer('keelson').");
  }
}

/** Milliseconds to wait for a connection, or for a turn on one. */
export function waitTimeoutOf(options: SessionOptions): number {
  return options.pool?.waitTimeout ?? 30_000;
}
