import { inspect } from 'node:util';
import { ConfigurationError, ConnectionError, closePools, openSession, type SessionOptions } from '@keelson/postgres';
import { Client, Pool } from 'pg';
import { freePort } from '../../../testing/src/server/free-port';
import { poolFor } from '../../src/routing/shared-pools';
import { eventually, failureOf, scalar, useDatabase } from '../support/database';

const database = useDatabase();
const backendOf = (options: SessionOptions) => scalar(openSession(options), 'select pg_backend_pid()');

async function withDatabaseUrl(url: string | undefined, work: () => Promise<void>): Promise<void> {
  const { DATABASE_URL: _, ...others } = process.env;
  const replaced = jest.replaceProperty(process, 'env', url ? { ...others, DATABASE_URL: url } : others);
  await work().finally(() => replaced.restore());
}

test('equal connections share a pool, and different ones do not', async () => {
  const connectionString = database.url;
  const options = (name: string) => ({ connection: { application_name: name, connectionString } });
  const reordered = { connection: { connectionString, application_name: 'one', max: undefined } };
  expect(await backendOf({ connection: database.url })).toBe(await backendOf({ connection: database.url }));
  expect(await backendOf(options('one'))).toBe(await backendOf(reordered));
  expect(await backendOf(options('one'))).not.toBe(await backendOf(options('two')));
});

test('options that differ only in their TLS key or password function do not share a pool', () => {
  const withKey = (key: string) => ({ connectionString: database.url, ssl: { key } });
  const [one, two] = [withKey('1'), withKey('2')];
  const pools = [one, two, one, two].map((connection) => poolFor(connection, undefined));
  expect(pools.map((pool) => pools.indexOf(pool))).toEqual([0, 1, 0, 1]);
  const withPassword = () => poolFor({ connectionString: database.url, password: () => '' }, undefined);
  expect(withPassword()).not.toBe(withPassword());
});

test('DATABASE_URL is the default, and without it the error gives both remedies', async () => {
  await withDatabaseUrl(database.url, async () => {
    expect(await backendOf({})).toBe(await backendOf({ connection: database.url }));
    await expect(backendOf({ connection: '' })).rejects.toThrow(ConfigurationError);
  });
  await withDatabaseUrl(undefined, () => expect(backendOf({})).rejects.toThrow(/Pass `connection`.*DATABASE_URL/));
});

test.each<any>(['mysql://u:hunter2@127.0.0.1/x', 'postgres://u:hunter2#@127.0.0.1:x/y', 'pglite:', 5, new Client()])(
  'a connection that cannot be one is refused without its password (%#)',
  async (connection) => {
    const error = await failureOf(backendOf({ connection }));
    expect(error).toBeInstanceOf(ConfigurationError);
    expect(inspect(error, { depth: 10 })).not.toContain('hunter2');
  },
);

test.each<any>([
  { timeout: 1.5 },
  { pool: { max: 0 } },
  { replicas: 'x' },
  { replicas: [undefined] },
  { log: true },
  { tracer: {} },
])('the options %j are refused', (options) => expect(() => openSession(options)).toThrow(ConfigurationError));

test('nothing is opened until needed, and an unreachable database says where, without the password', async () => {
  const port = await freePort();
  const connection = `postgres://me:hunter2@127.0.0.1:${port}/marina`;
  const session = openSession({ connection });
  expect(session.describe()).toBe(`127.0.0.1:${port}/marina`);
  expect(poolFor(connection, undefined).pgPool.totalCount).toBe(0);
  const error = await failureOf(session.execute('select'));
  expect(error).toBeInstanceOf(ConnectionError);
  expect(error.message).toMatch(`127.0.0.1:${port}/marina: connect ECONNREFUSED`);
  expect(inspect(error, { depth: 10, showHidden: true })).not.toContain('hunter2');
});

test("an application's pool, from another copy of pg, is shared with it and never closed", async () => {
  let OtherPool!: typeof Pool;
  jest.isolateModules(() => {
    OtherPool = require('pg').Pool;
  });
  expect(OtherPool).not.toBe(Pool);
  const pool = new OtherPool({ connectionString: database.url, max: 1, query_timeout: 60_000 });
  const session = openSession({ connection: pool });
  const statement = { sql: 'select 1' };
  for (let round = 0; round < 3; round++) {
    const client = await pool.connect();
    await client.query('deallocate all');
    await client.query('select 1 / 0').catch(() => client.release());
    expect((await session.execute(statement)).rows).toEqual([['1']]);
  }
  await expect(session.execute('select pg_sleep(50)', [], { timeout: 20 })).rejects.toThrow(/timeout of 20 ms/);
  await closePools();
  expect((await pool.query('select 1 as one')).rows).toEqual([{ one: 1 }]);
  await pool.end();
});

test('closePools lets running and waiting work finish, closes the connections, and later work opens new ones', async () => {
  const session = database.open({ pool: { max: 1 } });
  const running = [1, 2].map(() => scalar(session, 'select pg_backend_pid() from pg_sleep(0.05)'));
  await closePools();
  const [pid, same] = await Promise.all(running);
  expect(same).toBe(pid);
  const isOpen = () => scalar(session, 'select count(*) from pg_stat_activity where pid = $1', pid!);
  await eventually(async () => (await isOpen()) === '0');
});

test('a pool whose connections have all idled out is forgotten, and its sessions go on', async () => {
  const options = { idleTimeout: 10 };
  const session = database.open({ pool: options });
  const first = poolFor(database.url, options);
  await session.execute('select');
  await eventually(() => poolFor(database.url, options) !== first);
  expect(await scalar(session, 'select 1')).toBe('1');
});

test('a database is created by one of those who race for it, and dropped with its connections', async () => {
  const url = new URL(database.url);
  url.pathname += '_a"b';
  const session = openSession({ connection: url.href });
  try {
    expect(await failureOf(session.execute('select'))).toMatchObject({ name: 'ConnectionError', sqlState: '3D000' });
    const created = await Promise.all([1, 2, 3].map(() => session.createDatabase()));
    expect(created.sort()).toEqual([false, false, true]);
    expect(await scalar(session, 'select current_database()')).toMatch(/_a"b$/);
  } finally {
    expect([await session.dropDatabase(), await session.dropDatabase()]).toEqual([true, false]);
  }
});

test('a connection that SQL has given another encoding is not used again', async () => {
  const session = database.open({ pool: { max: 1 } });
  await session.executeScript(`set client_encoding = 'LATIN1'`);
  expect(await scalar(session, 'select length($1::text)', 'é')).toBe('1');
});
