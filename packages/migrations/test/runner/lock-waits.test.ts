import { openSession } from '@keelson/postgres';
import { type MigrateEvent, type Migration, migrate, migrationScript, recordMigrations } from '../../src';
import { migration, useDatabase } from '../support/database';

const database = useDatabase();
const { query } = database;
const adding = migration('1_Add', (m) => m.addColumn({ table: 't', name: 'c', type: 'text', nullable: true }));
const outside = migration('1_Full', (m) => m.sql('vacuum full t', { transaction: false }));
const indexing = migration('1_Index', (m) =>
  m.createIndex({ table: 't', name: 'ix', columns: [{ name: 'id' }], concurrently: true }),
);

/** Opens a transaction that has written to the table, and keeps it open until it is told to end. */
async function obstruct(): Promise<{ pid: string; end(): Promise<void> }> {
  await query('create table t (id integer)');
  const session = openSession({ connection: { connectionString: database.url, application_name: 'reports' } });
  return new Promise((resolve) => {
    const done: Promise<void> = session.atomically(async (executor) => {
      const { rows } = await executor.execute(`insert into t values (length('secret')) returning pg_backend_pid()`);
      await new Promise<void>((release) => {
        const end = () => {
          release();
          return done;
        };
        resolve({ pid: rows[0]![0]!, end });
      });
    });
  });
}

test.each<[string, Migration, number]>([
  ['in a transaction', adding, 10],
  ['outside one', outside, 10],
  ['outside one, on a single connection', outside, 1],
])('a step %s steps back from a lock, says who has it, lets writers through, and tries again', async (_, each, max) => {
  const other = await obstruct();
  let blocked!: (event: MigrateEvent) => void;
  const told = new Promise<MigrateEvent>((resolve) => (blocked = resolve));
  const session = openSession({ connection: database.url, pool: { max } });
  const running = migrate(
    session,
    { migrations: [each], lockTimeout: 50 },
    (event) => event.kind === 'blocked' && blocked(event),
  );
  expect(await told).toMatchObject({
    place: expect.stringContaining(`${each.id}, step 1`),
    blockers: expect.stringMatching(
      `^In the way: process ${other.pid} \\(user \\w+, application reports, idle in transaction, .*locks t\\)\\.$`,
    ),
  });
  await query('insert into t values (2)');
  await other.end();
  expect((await running).applied).toEqual([each.id]);
});

test.each([adding, outside, indexing])('maxLockWait ends the wait of $id, and the next run finishes', async (each) => {
  const other = await obstruct();
  const attempt = migrate(database.session, { migrations: [each], lockTimeout: 50, maxLockWait: 200 }, () => {});
  await expect(attempt).rejects.toThrow(
    new RegExp(`Gave up at ${each.id}.* 200 ms. In the way: process ${other.pid} `),
  );
  await other.end();
  expect((await migrate(database.session, { migrations: [each] })).applied).toEqual([each.id]);
  expect(await query('select count(*) from pg_index where not indisvalid')).toEqual(['0']);
});

test("the connection's own lock_timeout is the limit where none is given", async () => {
  const other = await obstruct();
  const session = openSession({ connection: { connectionString: database.url, options: '-c lock_timeout=100' } });
  await expect(migrate(session, { migrations: [adding] })).rejects.toThrow(/the connection's lock_timeout of 100 ms/);
  await other.end();
});

test.each<[string, Migration['up'], number]>([
  [
    'a fill',
    (m) => m.setNotNull({ table: 't', name: 'c', fillSql: `(select 'x' from pg_sleep(0.2) where id = id)` }),
    0,
  ],
  [
    'hand-written SQL',
    (m) => m.sql(`update t set c = 'x'; select pg_sleep(0.2); alter table public.t alter c set not null`),
    2,
  ],
])('%s and a writer who waits for its rows do not block each other for ever', async (_, up, expected) => {
  await database.session.executeScript('create table t (id integer, c text); insert into t values (1)');
  let isMigrating = true;
  const writing = (async () => {
    while (isMigrating) await query('update t set id = id + 1');
  })();
  let setbacks = 0;
  const options = { migrations: [migration('1_Fill', up)], lockTimeout: 400, maxLockWait: 10_000 };
  await migrate(database.session, options, ({ kind }) => kind === 'blocked' && setbacks++).finally(() => {
    isMigrating = false;
  });
  await writing;
  expect(setbacks).toBeLessThanOrEqual(expected);
  expect(await query('select count(c) from t')).toEqual(['1']);
});

test('the transaction that holds the lock says nothing during a build, which would otherwise wait for it', async () => {
  const other = await obstruct();
  const holder = `select query_start from pg_stat_activity join pg_locks using (pid) where locktype = 'advisory' and datname = current_database()`;
  let blocked!: () => void;
  const told = new Promise<void>((resolve) => (blocked = resolve));
  const running = migrate(database.session, { migrations: [indexing] }, ({ kind }) => kind === 'blocked' && blocked());
  await told;
  const build = `select query_start from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  expect(await query(`select (${holder}) < (${build})`)).toEqual(['t']);
  await other.end();
  expect((await running).applied).toEqual([indexing.id]);
});

test('a signal ends a pause', async () => {
  const other = await obstruct();
  const stop = new AbortController();
  const attempt = migrate(
    database.session,
    { migrations: [adding], lockTimeout: 20, signal: stop.signal },
    (event) => event.kind === 'blocked' && stop.abort(),
  );
  await expect(attempt).rejects.toMatchObject({ name: 'AbortError' });
  await other.end();
});

test('a script gives up after its lock timeout, if it was given one', async () => {
  const other = await obstruct();
  expect(migrationScript(recordMigrations([adding]))).not.toContain('lock_timeout');
  const script = migrationScript(recordMigrations([adding]), { lockTimeout: 20 });
  const attempt = database.session.withConnection((own) =>
    own.executeScript(script).finally(() => own.executeScript('rollback')),
  );
  await expect(attempt).rejects.toMatchObject({ sqlState: '55P03' });
  await other.end();
});

test.each([{ lockTimeout: -1 }, { maxLockWait: '5s' }, { onProgress: true }])('%j is refused', async (options) => {
  await expect(migrate(database.session, { migrations: [], ...(options as object) })).rejects.toThrow(
    `${Object.keys(options)} must be`,
  );
});
