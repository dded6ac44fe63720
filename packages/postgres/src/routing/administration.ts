import { Pool } from 'pg';
import type { SessionOptions } from '../contracts/session-options';
import { DatabaseError } from '../errors/database-error';
import { emptyPglite } from '../pglite/empty-pglite';
import { ConnectionPool } from '../pools/connection-pool';
import { Lease } from '../pools/lease';
import { resolveConfig } from '../protocol/address';
import { control } from '../protocol/request';
import { quoteIdentifier } from '../sql/quoting';
import { abandonPools } from './shared-pools';

const missingDatabase = '3D000';
/** The second is what the loser of a race gets. */
const duplicateDatabase = ['42P04', '23505'];

/** Creates the pool's database if it is missing, and says whether it did. */
export async function createDatabase(pool: ConnectionPool, options: SessionOptions): Promise<boolean> {
  // Asked of the database itself, since the user may have no right to any other.
  const lease = new Lease(pool, { options: { ...options, log: undefined, tracer: undefined }, hasWritten: true });
  const exists = await succeeds(lease.run(control('select')), [missingDatabase]).finally(() => lease.release());
  if (exists) return false;
  const creating = runBeside(pool, options, `create database ${quoteIdentifier(pool.address.database)}`);
  return succeeds(creating, duplicateDatabase);
}

/** Drops the pool's database if it exists, ending every connection to it, and says whether it did. */
export async function dropDatabase(pool: ConnectionPool, options: SessionOptions): Promise<boolean> {
  if (pool.address.host === undefined) return emptyPglite(new Lease(pool, { options, hasWritten: true }));
  abandonPools(pool.address);
  const dropping = runBeside(pool, options, `drop database ${quoteIdentifier(pool.address.database)} with (force)`);
  return succeeds(dropping, [missingDatabase]);
}

async function succeeds(work: Promise<unknown>, expectedFailures: readonly string[]): Promise<boolean> {
  try {
    await work;
    return true;
  } catch (error) {
    if (error instanceof DatabaseError && expectedFailures.includes(error.sqlState ?? '')) return false;
    throw error;
  }
}

/** Runs SQL from another database of the same server. */
async function runBeside(pool: ConnectionPool, options: SessionOptions, sql: string): Promise<void> {
  const config = { connectionTimeoutMillis: 10_000, ...resolveConfig(pool.pgPool.options), Client: undefined };
  for (const database of ['postgres', 'template1'].filter((name) => name !== pool.address.database)) {
    const pgPool = new Pool({ ...config, database });
    const lease = new Lease(new ConnectionPool(pgPool, { ...pool.address, database }), { options, hasWritten: true });
    try {
      await lease.open([]);
      await lease.run(control(sql));
      return;
    } catch (error) {
      if (lease.connection) throw error;
      const { sqlState, message } = error as DatabaseError;
      // Some hosts remove the `postgres` database, or keep users out of it.
      if (sqlState !== missingDatabase && sqlState !== '42501') throw error;
      if (database === 'template1') throw new DatabaseError(message);
    } finally {
      lease.release();
      await pgPool.end();
    }
  }
}
