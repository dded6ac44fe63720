import { openSession } from '@keelson/postgres';
import { Column, DbContext, type Migration, type ModelBuilder } from 'keelson';
import { createTestDatabase, TestingError } from 'keelson/testing';
import { Client } from 'pg';
import { scalar } from '../../../postgres/test/support/database';
import { describeOnOwnServer } from '../../../postgres/test/support/servers';
import { keptTemplates } from '../../src/databases/templates';
import { urlOfDatabase } from '../../src/server/database-url';

class Boat {
  @Column() id!: number;
  @Column() name!: string;
}

class Marina extends DbContext {
  boats = this.set(Boat);

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Boat).hasData({ id: 1, name: 'Tern' });
  }
}

const migrating = (sql: string) => {
  const migration: Migration = { format: 1, id: '20260101000000_First', up: (m) => m.sql(sql) };
  return createTestDatabase({ context: Marina, migrations: [migration] });
};

describeOnOwnServer('test databases', (server) => {
  const ask = (connection: string, sql: string) => scalar(openSession({ connection }), sql);
  const databases = async (prefix: string) => {
    const list = 'select datname from pg_database where starts_with(datname, $1) order by 1';
    return (await openSession({ connection: server().url }).execute(list, [prefix])).rows.flat();
  };

  beforeEach(() => {
    jest.replaceProperty(process, 'env', { ...process.env, KEELSON_TEST_SERVER: '', DATABASE_URL: server().url });
  });
  afterEach(() => jest.restoreAllMocks());

  test('one is empty, and is dropped even while connections to it are open', async () => {
    const database = await createTestDatabase();
    expect(await ask(database.url, `select count(*) from pg_tables where schemaname = 'public'`)).toBe('0');
    const client = new Client(database.url).on('error', () => {});
    await client.connect();
    expect(await databases('keelson_test')).toEqual([database.name]);
    await database.drop();
    await database.drop();
    expect(await databases('keelson_test')).toEqual([]);
  });

  test("given a context, each has the model's schema and seed rows to itself", async () => {
    await using one = await createTestDatabase({ context: Marina });
    const db = new Marina({ connection: one.url });
    db.boats.add({ name: 'Gull' });
    await db.saveChanges();
    await using other = await createTestDatabase({ context: Marina });
    expect([await db.boats.count(), await new Marina({ connection: other.url }).boats.count()]).toEqual([2, 1]);
  });

  test('migrations run once for any number of parallel callers, and again once edited', async () => {
    const stamped = 'create table stamp as select gen_random_uuid() as id';
    const copies = await Promise.all([1, 2, 3, 4, 5].map(() => migrating(stamped)));
    copies.push(await migrating(`${stamped} -- edited`));
    const stamps = await Promise.all(copies.map(({ url }) => ask(url, 'table stamp')));
    expect(stamps.map((stamp) => stamps.indexOf(stamp))).toEqual([0, 0, 0, 0, 0, 5]);
    expect(await ask(copies[0]!.url, 'select id from __keelson_migrations')).toBe('20260101000000_First');
    await Promise.all(copies.map((copy) => copy.drop()));
  });

  test('a migration that fails is reported each time, and leaves no database', async () => {
    const before = await databases('keelson');
    for (const _ of [1, 2]) await expect(migrating('select 1 / 0')).rejects.toThrow(/division by zero/);
    expect(await databases('keelson')).toEqual(before);
  });

  test('a context that picks its own connection is refused before anything is migrated there', async () => {
    class Stubborn extends Marina {
      constructor() {
        super({ connection: server().url });
      }
    }
    const migration: Migration = { format: 1, id: '1_First', up: (m) => m.sql('create table stray ()') };
    await expect(createTestDatabase({ context: Stubborn, migrations: [migration] })).rejects.toThrow(TestingError);
    expect(await ask(server().url, `select to_regclass('stray')`)).toBeNull();
    await expect(createTestDatabase({ migrations: [migration] })).rejects.toThrow(/context: Marina/);
  });

  test('templates and the leavings of dead runs do not pile up, and other databases are not touched', async () => {
    const [abandoned, lookalike] = ['keelson_test_60000000_0123456789abcdef', 'keelson_test_60000000_mine'];
    for (const name of [abandoned, lookalike, 'keelson_template_mine'])
      await ask(server().url, `create database ${name}`);
    await using inUse = await createTestDatabase();
    for (let index = 0; index <= keptTemplates; index++) await (await migrating(`select ${index}`)).drop();
    expect(await databases('keelson_template')).toHaveLength(keptTemplates + 1);
    expect(await databases('keelson_template_mine')).toHaveLength(1);
    expect(await databases('keelson_test')).toEqual([lookalike, inUse.name]);
  });
});

test.each([
  ['postgres://u:p@h:5/db?sslmode=require', 'postgres://u:p@h:5/x?sslmode=require'],
  ['postgresql://h', 'postgresql://h/x'],
  ['postgres://u@/db?host=/run/pg', 'postgres://u@/x?host=/run/pg'],
])('the URL of a database beside %s keeps the rest', (server, url) => {
  expect(urlOfDatabase(server, 'x')).toBe(url);
});
