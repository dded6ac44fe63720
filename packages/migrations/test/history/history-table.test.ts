import { openSession } from '@keelson/postgres';
import { findDrift } from '@keelson/schema';
import { DbContext, type ModelBuilder } from 'keelson';
import { EMPTY_MODEL, ensureCreated, type Migration, migrate, migrationScript, recordMigrations } from '../../src';
import { migration, useDatabase } from '../support/database';

const database = useDatabase();
const { query } = database;
const along = (path: string) =>
  openSession({ connection: { connectionString: database.url, options: `-c search_path=${path}` } });
const creating = (id: string, name: string, schema?: string): Migration =>
  migration(id, (m) => {
    if (schema) m.ensureSchema({ name: schema });
    m.createTable({ name, schema, columns: [{ name: 'id', type: 'integer' }] });
  });
const docs = creating('1_Docs', 'docs');
const tables = () =>
  query(
    `select schemaname || '.' || tablename from pg_tables where schemaname !~ '^(pg_|inf)' order by tablename collate "C", 1`,
  );

describe.each([
  ['the runner', (path: string, migrations: Migration[]) => migrate(along(path), { migrations }, () => {})],
  [
    'a script',
    (path: string, migrations: Migration[]) =>
      along(path).withConnection((own) =>
        own
          .executeScript(migrationScript(recordMigrations(migrations), { idempotent: true }))
          .finally(() => own.executeScript('rollback')),
      ),
  ],
])('with several schemas on the search path, in %s', (_, apply) => {
  test.each([false, true])('a new tenant gets tables and a history of its own (baseline: %s)', async (baseline) => {
    await apply('public', [{ ...docs, baseline }]);
    await query('create schema tenant');
    await apply('tenant,public', [{ ...docs, baseline }]);
    expect(await tables()).toEqual([
      'public.__keelson_migrations',
      'tenant.__keelson_migrations',
      'public.docs',
      'tenant.docs',
    ]);
  });

  test('a history stays in use when a migration makes the schema that comes before it', async () => {
    await apply('app,public', [creating('1_A', 'a', 'app'), creating('2_B', 'b', 'app')]);
    expect(await tables()).toEqual(['public.__keelson_migrations', 'app.a', 'app.b']);
  });

  test("a history that was shared with a neighbour stays in use for this schema's tables", async () => {
    await apply('public', [docs]);
    await database.session.executeScript('create schema app; alter table docs set schema app');
    await apply('app,public', [docs, creating('2_B', 'b')]);
    expect(await tables()).toEqual(['public.__keelson_migrations', 'app.b', 'app.docs']);
  });

  test("a history that could be either schema's is refused", async () => {
    await apply('public', [docs]);
    await database.session.executeScript('create schema copy; create table copy.docs ()');
    await expect(apply('copy,public', [docs])).rejects.toThrow(/further along search_path/);
  });
});

test("a tenant's concurrent steps leave a neighbour's index of the same name alone", async () => {
  const indexing = migration('2_Index', (m) =>
    m.createIndex({ table: 'docs', name: 'ix', columns: [{ name: 'id' }], concurrently: true }),
  );
  await migrate(database.session, { migrations: [docs, indexing] });
  await query('create schema tenant');
  await migrate(along('tenant,public'), { migrations: [docs, indexing] });
  await query('drop index tenant.ix');
  const dropping = migration('3_Drop', (m) => m.dropIndex({ name: 'ix', concurrently: true }));
  await migrate(along('tenant,public'), { migrations: [docs, indexing, dropping] });
  expect(await query(`select to_regclass('public.ix')`)).toEqual(['ix']);
});

test('a first schema that does not exist is warned of, unless a migration makes it', async () => {
  await query('create schema "T2"');
  const lines: string[] = [];
  const onProgress = (line: string) => lines.push(line);
  await migrate(along('app,public'), { migrations: [creating('1_A', 'a', 'app')], onProgress });
  for (const path of ['"T2",public', 'T2,public']) await migrate(along(path), { migrations: [], onProgress });
  expect(lines.filter((line) => line.includes('search_path'))).toEqual([
    expect.stringMatching(/"t2", which does not exist.* "public" is migrated/),
  ]);
});

describe('hasMigrationsHistoryTable', () => {
  function context(name: string, schema?: string): DbContext {
    class Billing extends DbContext {
      protected override onModelCreating(model: ModelBuilder): void {
        model.hasMigrationsHistoryTable(name, schema);
      }
    }
    return new Billing({ connection: database.url });
  }

  test('gives each context its own history, which is no drift', async () => {
    await context("it's", 'billing').database.migrate({ migrations: [migration('1_A', () => {})] });
    const other = await context('history').database.migrate({ migrations: [migration('2_B', () => {})] });
    expect(other).toEqual({ applied: ['2_B'], reverted: [], missing: [] });
    expect(await tables()).toEqual(['public.history', "billing.it's"]);
    expect(await findDrift(database.session, EMPTY_MODEL.schema)).toEqual([]);
  });

  test('does not run again what the default table records, and says how to move the rows', async () => {
    await migrate(database.session, { migrations: [docs] });
    const { database: moved } = context('history', 'billing');
    const error = await moved.migrate({ migrations: [docs] }).catch((thrown) => thrown);
    await database.session.executeScript(error.message.split('\n')[1]);
    expect((await moved.migrate({ migrations: [docs] })).applied).toEqual([]);
  });

  test('shows in explain, and refuses an empty name', () => {
    expect(context('history').model.explain()).toMatch(/migrationsHistoryTable.*history.*fluent/);
    expect(() => context('').model).toThrow(/neither may be empty/);
  });
});

test('ensureCreated looks only at the schemas that it fills', async () => {
  await database.session.executeScript('create schema mine; create table public.jobs ()');
  expect(await ensureCreated(along('mine,public'), 'create table docs ()', [undefined])).toBe(true);
  expect(await ensureCreated(database.session, 'select 1 / 0', ['mine'])).toBe(false);
});
