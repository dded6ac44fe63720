import { Client, Pool, type PoolConfig } from 'pg';
import { readConnectionString } from '../connection-strings/connection-string';
import type { ConnectionSource, PoolOptions } from '../contracts/session-options';
import { ConfigurationError } from '../errors/usage-errors';
import { openPglitePool, pgliteName } from '../pglite/pglite-pool';
import { ConnectionPool } from '../pools/connection-pool';
import { type Address, addressOf, describeAddress } from '../protocol/address';
import { useDirectSocket } from '../protocol/direct-socket';
import type { PooledClient } from '../protocol/pg-internals';
import { installRowIntake } from '../protocol/row-intake';
import { optionsKey } from './options-key';

const sharedPools = new Map<string, ConnectionPool>();
const applicationPools = new WeakMap<Pool, ConnectionPool>();

/** The one pool for a connection. It opens nothing until a connection is asked of it. */
export function poolFor(source: ConnectionSource | undefined, options: PoolOptions | undefined): ConnectionPool {
  // An empty string is a setting gone wrong, which must not lead to some other database.
  const given = source ?? process.env.DATABASE_URL;
  if (!given) {
    throw new ConfigurationError(
      'There is no database to connect to. Pass `connection` to the context, or set DATABASE_URL: ' +
        "'postgres://user:password@host:5432/database', or 'pglite:memory' for the embedded engine.",
    );
  }
  if (isPool(given)) return applicationPools.get(given) ?? adopt(given);
  if (typeof given === 'string' && /^\s*pglite:/.test(given)) return pglitePool(given.trim());

  const { max, idleTimeout } = options ?? {};
  const isPlainUrl = typeof given === 'string' && max === undefined && idleTimeout === undefined;
  const key = isPlainUrl ? given : optionsKey([given, max, idleTimeout]);
  return sharedPools.get(key) ?? open(key, configOf(given, max, idleTimeout));
}

/**
 * Closes the pools that Keelson opened, PGlite included, once the work on them has finished. A `pg.Pool` of your own
 * is left alone, and a later operation opens a new pool. Idle pools never keep a process alive, so this is only
 * needed for a tidy shutdown.
 *
 * @example
 * process.once('SIGTERM', () => server.close(() => closePools()));
 */
export async function closePools(): Promise<void> {
  await Promise.all([...sharedPools].map(([key, pool]) => close(key, pool)));
}

/** Closes the shared pools of one database without waiting, for a caller that is about to drop it by force. */
export function abandonPools(address: Address): void {
  for (const [key, pool] of sharedPools) {
    if (describeAddress(pool.address) === describeAddress(address)) void close(key, pool);
  }
}

function close(key: string, pool: ConnectionPool): Promise<void> {
  sharedPools.delete(key);
  return pool.close();
}

function isPool(source: ConnectionSource): source is Pool {
  return typeof (source as Pool).connect === 'function';
}

function adopt(pgPool: Pool): ConnectionPool {
  if (typeof pgPool.idleCount !== 'number') {
    throw new ConfigurationError('The option connection takes a pg.Pool, not a single pg.Client.');
  }
  const pool = new ConnectionPool(pgPool, addressOf(pgPool.options));
  applicationPools.set(pgPool, pool);
  return pool;
}

function pglitePool(source: string): ConnectionPool {
  const key = pgliteName(source);
  const pool = sharedPools.get(key) ?? openPglitePool(key, () => pglitePool(key));
  sharedPools.set(key, pool);
  return pool;
}

function configOf(source: string | PoolConfig, max: number | undefined, idleTimeout: number | undefined): PoolConfig {
  const given = typeof source === 'string' ? { connectionString: source } : source;
  const { connectionString: text, ...others } = given;
  const read = typeof text === 'string' ? readConnectionString(text) : undefined;
  if (Object.prototype.toString.call(given) !== '[object Object]' || (text !== undefined && !read)) {
    throw new ConfigurationError(
      "A connection must be a URL that starts with 'postgres://', settings such as 'Host=…;Database=…' or " +
        "'host=… dbname=…', 'pglite:memory', 'pglite:<folder>', an object of pg's options, or a pg.Pool.",
    );
  }
  const config = { ...others, ...read };
  return { ...config, max: max ?? config.max, idleTimeoutMillis: idleTimeout ?? config.idleTimeoutMillis };
}

function open(key: string, config: PoolConfig): ConnectionPool {
  const address = addressOf(config);
  // Given to the clients alone: on the pool, a connect timeout would also limit the wait for a free connection.
  class ClientWithDefaults extends Client {
    constructor() {
      super({ keepAlive: true, ...config, connectionTimeoutMillis: config.connectionTimeoutMillis ?? 10_000 });
      const { connection, ssl } = this as unknown as PooledClient;
      // TLS reads from the socket's handle itself.
      if (!ssl && !config.stream) useDirectSocket(connection);
      installRowIntake(connection);
    }
  }
  const pgPool = new Pool({
    Client: ClientWithDefaults,
    ...config,
    connectionTimeoutMillis: config.Client ? config.connectionTimeoutMillis : undefined,
    allowExitOnIdle: true,
  });
  const pool = new ConnectionPool(pgPool, address, {
    end: () => pgPool.end(),
    reopen: () => sharedPools.get(key) ?? open(key, config),
  });
  // An empty pool is forgotten, so that a database per tenant, or a new password function, leaves nothing behind.
  pgPool.on('remove', () => {
    if (pgPool.totalCount > 0 || !pool.isUnused || sharedPools.get(key) !== pool) return;
    void close(key, pool);
  });
  sharedPools.set(key, pool);
  return pool;
}
