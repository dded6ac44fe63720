import { migrate, migrationScript, recordMigrations } from '../../src';
import { migration, useDatabase } from '../support/database';

const database = useDatabase();
const { query } = database;

const migrations = [
  migration(
    '1_Create',
    (m) => m.createTable({ name: 't', columns: [{ name: 'c', type: 'text' }] }),
    (m) => m.dropTable({ name: 't' }),
  ),
  migration(
    '2_Fill',
    (m) => {
      m.sql(`select 1; insert into t values ($sql$it's $$ 1$sql$) -- no semicolon`);
      m.alterColumnType({ table: 't', name: 'c', from: 'text', to: 'varchar(20)' });
    },
    (m) => m.sql('delete from t;'),
  ),
];
const run = (options = {}, list = migrations) =>
  database.session.withConnection((executor) =>
    executor.executeScript(migrationScript(recordMigrations(list), options)),
  );

test('a script leaves the history that migrate() would, in both directions', async () => {
  await run();
  expect(await query('select c from t')).toEqual(["it's $$ 1"]);
  expect((await migrate(database.session, { migrations })).applied).toEqual([]);
  await run({ from: 'Fill', to: 'Create' });
  expect(await query('select c from t')).toEqual([]);
  expect((await migrate(database.session, { migrations })).applied).toEqual(['2_Fill']);
});

test('an idempotent script suits a database at any migration', async () => {
  await run({ to: 'Create' });
  for (let time = 0; time < 2; time++) await run({ idempotent: true });
  expect(await query('select c from t')).toEqual(["it's $$ 1"]);
  for (let time = 0; time < 2; time++) await run({ from: 'Fill', to: '0', idempotent: true });
  expect(await query(`select to_regclass('t'), count(*) from __keelson_migrations`)).toEqual(['null|0']);
});

test.each(['', "create table t (c text); insert into t values ('kept')"])(
  'a baseline in a script adopts or builds: %j',
  async (before) => {
    if (before) await database.session.executeScript(before);
    await run({}, [{ ...migrations[0]!, baseline: true }]);
    expect(await query('select c from t')).toEqual(before ? ['kept'] : []);
    expect(await query('select id from __keelson_migrations')).toEqual(['1_Create']);
  },
);

test('a step outside the transaction stands between two of them', () => {
  const outside = migration('1_Index', (m) => {
    m.sql('select 1');
    m.sql('vacuum', { transaction: false });
    m.sql('select 2');
  });
  expect(migrationScript(recordMigrations([outside]))).toMatch(/select 1;.*commit;\s+vacuum;.*begin;.*select 2;/s);
});
