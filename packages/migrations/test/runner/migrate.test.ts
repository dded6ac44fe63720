import { openSession } from '@keelson/postgres';
import { createTestDatabase } from 'keelson/testing';
import { ensureCreated, type Migration, MigrationError, migrate } from '../../src';
import { migration, useDatabase } from '../support/database';

const database = useDatabase();
const { query } = database;
const run = (migrations: Migration[], options = {}) => migrate(database.session, { migrations, ...options }, () => {});
const tables = () =>
  query(`select tablename from pg_tables where schemaname = 'public' and tablename !~ '^__' order by 1`);

const creating = (id: string, name: string): Migration =>
  migration(
    id,
    (m) => m.createTable({ name, columns: [{ name: 'id', type: 'integer' }] }),
    (m) => m.dropTable({ name }),
  );
const [a, b, c] = [creating('1_A', 'a'), creating('2_B', 'b'), creating('3_C', 'c')];

test('pending migrations are applied once, in the order of their ids', async () => {
  expect(await run([b, a])).toEqual({ applied: ['1_A', '2_B'], reverted: [], missing: [] });
  expect((await run([a, b])).applied).toEqual([]);
});

test('an older migration that arrives after a newer one ran is applied', async () => {
  await run([a, c]);
  expect((await run([a, b, c])).applied).toEqual(['2_B']);
});

test('a failed migration leaves nothing, and those before it stay', async () => {
  const failing = migration('2_B', (m) => {
    b.up(m);
    m.sql('select 1 / 0');
  });
  await expect(run([a, failing, c])).rejects.toMatchObject({
    code: 'KEELSON_MIGRATION',
    message: expect.stringMatching(/2_B failed at step 2 of up \(sql\): division by zero/),
    cause: { sqlState: '22012' },
  });
  expect(await tables()).toEqual(['a']);
  expect((await run([a, b, c])).applied).toEqual(['2_B', '3_C']);
});

test('an applied migration that was edited stops everything, until the given remedy is taken', async () => {
  await run([a]);
  const error = await run([creating('1_A', 'other'), b]).catch((thrown) => thrown);
  expect(error.message).toMatch(/1_A was edited after it was applied/);
  expect(await tables()).toEqual(['a']);
  await query(/update __keelson.*/.exec(error.message)![0]);
  expect((await run([creating('1_A', 'other'), b])).applied).toEqual(['2_B']);
});

test('a down may be mended after its migration is applied', async () => {
  await run([{ ...a, down: undefined }]);
  await expect(run([{ ...a, down: undefined }], { target: '0' })).rejects.toThrow(/has no down/);
  expect((await run([a], { target: '0', allowDataLoss: true })).reverted).toEqual(['1_A']);
});

test('an applied migration that is missing is reported, and cannot be gone back past', async () => {
  await run([a, b]);
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  expect((await migrate(database.session, { migrations: [a] })).missing).toEqual(['2_B']);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('2_B'), { code: 'KEELSON_MISSING_MIGRATION' });
  warn.mockRestore();
  await expect(run([a], { target: '0', allowDataLoss: true })).rejects.toThrow(
    /2_B is applied and comes after the target/,
  );
});

test('a migration under a new id is not run a second time', async () => {
  await run([a]);
  await expect(run([{ ...a, id: '9_A' }])).rejects.toThrow(/same steps as 1_A/);
});

test('going back past a step that loses data needs consent, before anything is reverted', async () => {
  const harmless = migration(
    '4_Nothing',
    () => {},
    () => {},
  );
  await run([a, b, c, harmless]);
  await expect(run([a, b, c, harmless], { target: 'A' })).rejects.toThrow(
    /3_C: Table c is dropped[\s\S]*allowDataLoss/,
  );
  expect((await run([a, b, c, harmless], { target: 'a', allowDataLoss: true })).reverted).toEqual([
    '4_Nothing',
    '3_C',
    '2_B',
  ]);
  expect(await tables()).toEqual(['a']);
});

test('an unknown target is refused with a suggestion', async () => {
  await expect(run([creating('1_AddBoats', 'a')], { target: 'AddBoat' })).rejects.toThrow(/Did you mean 'AddBoats'/);
});

test('SQL that changes the search path does not hide the history', async () => {
  const dump = migration('0_Dump', (m) => m.sql(`select set_config('search_path', '', false)`));
  expect((await run([dump, a])).applied).toEqual(['0_Dump', '1_A']);
  expect(await tables()).toEqual(['a']);
});

test('it refuses to run inside a transaction', async () => {
  await expect(database.session.transaction(() => run([a]))).rejects.toThrow(MigrationError);
});

describe('a baseline', () => {
  const baseline = { ...migration('1_Start', (m) => [a, b].forEach((each) => void each.up(m))), baseline: true };

  test('builds an empty database', async () => {
    await run([baseline]);
    expect(await tables()).toEqual(['a', 'b']);
  });

  test('is only recorded where its tables are there', async () => {
    await database.session.executeScript(`create table a (own text); create table b (); insert into a values ('kept')`);
    expect((await run([baseline, c])).applied).toEqual(['1_Start', '3_C']);
    expect(await query('select * from a')).toEqual(['kept']);
  });

  test('refuses a database that has some of them', async () => {
    await query('create table a ()');
    await expect(run([baseline])).rejects.toThrow(/some tables of the baseline 1_Start, but not "b"/);
  });
});

describe.each([10, 1])('steps outside the transaction, with %i connections', (max) => {
  const indexing = (last: string) =>
    migration(
      '2_Index',
      (m) => {
        m.sql('insert into a values (1), (1)');
        m.createIndex({ table: 'a', name: 'IX', columns: [{ name: 'id' }], unique: true, concurrently: true });
        m.sql(last);
      },
      (m) => {
        m.sql('delete from a');
        m.dropIndex({ name: 'IX', concurrently: true });
      },
    );

  test('go on from the step that failed, which may be mended, and can be reverted', async () => {
    const session = openSession({ connection: database.url, pool: { max } });
    const migrations = [a, indexing('insert into a values (2)')];
    await expect(migrate(session, { migrations })).rejects.toThrow(/before step 2 stays done/);
    await expect(migrate(session, { migrations, target: 'A' })).rejects.toThrow(/interrupted while applying/);
    expect(
      await query(
        `select count(*) from pg_locks where locktype = 'advisory' and database = (select oid from pg_database where datname = current_database())`,
      ),
    ).toEqual(['0']);

    await query('delete from a');
    const mended = [a, indexing('insert into a values (3)')];
    expect((await migrate(session, { migrations: mended })).applied).toEqual(['2_Index']);
    expect(
      await query(`select id, (select indisvalid from pg_index where indexrelid = '"IX"'::regclass) from a`),
    ).toEqual(['3|t']);
    await migrate(session, { migrations: mended, target: 'A' });
    expect(await query(`select to_regclass('"IX"'), count(*) from __keelson_migrations`)).toEqual(['null|1']);
  });
});

test('ensureCreated, called many times at once, creates the database and builds it once', async () => {
  const fresh = await createTestDatabase();
  const sessions = Array.from({ length: 6 }, () => openSession({ connection: fresh.url }));
  try {
    await sessions[0]!.dropDatabase();
    const results = await Promise.all(
      sessions.map((session) => ensureCreated(session, 'create table a (); create table b ()')),
    );
    expect(results.filter(Boolean)).toHaveLength(1);
  } finally {
    await fresh.drop();
  }
});

test('ensureCreated builds all of a schema or none', async () => {
  await expect(ensureCreated(database.session, 'create table a (); select 1 / 0')).rejects.toThrow(/division by zero/);
  expect(await ensureCreated(database.session, 'create table a ()')).toBe(true);
  expect(await ensureCreated(database.session, 'create table b ()')).toBe(false);
  expect(await tables()).toEqual(['a']);
});
