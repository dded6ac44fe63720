import { cpSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { createTestDatabase } from 'keelson/testing';
import { Client } from 'pg';
import { useProject } from './support/project';
import { releases } from './support/releases';

async function query(url: string, sql: string) {
  const client = new Client(url);
  await client.connect();
  return client.query(sql).finally(() => client.end());
}

describe.each(releases)('a project made with $version', (release) => {
  const { folder, write, node, keelson, compile } = useProject();
  const read = (file: string) => readFileSync(path.join(folder, file), 'utf8');
  const migrationFiles = () => readdirSync(path.join(folder, 'migrations')).sort();
  const history = async (url: string) =>
    (await query(url, 'select id, checksum from __keelson_migrations order by id')).rows;

  async function storedDatabase() {
    const database = await createTestDatabase();
    await query(database.url, read('database.sql'));
    return database;
  }

  beforeAll(() => cpSync(path.join(release.folder, 'project'), folder, { recursive: true }));

  test('compiles, and gives the schema, the rows and the pages after its cursors that it gave then', async () => {
    await using database = await storedDatabase();
    compile();
    expect(JSON.parse(node(['out/src/report.js'], { DATABASE_URL: database.url }))).toEqual(
      JSON.parse(read('report.json')),
    );
  });

  test('has fresh types, no drift, no edited migration and no new one', async () => {
    await using database = await storedDatabase();
    const before = migrationFiles();
    keelson(['check'], { DATABASE_URL: database.url });
    keelson(['migrations', 'add', 'Nothing']);
    expect(migrationFiles()).toEqual(before);
  });

  test('builds an empty database with the same checksums, and takes it down again', async () => {
    await using stored = await storedDatabase();
    await using empty = await createTestDatabase();
    keelson(['database', 'update'], { DATABASE_URL: empty.url });
    expect(await history(empty.url)).toEqual(await history(stored.url));
    keelson(['database', 'update', '0', '--allow-data-loss'], { DATABASE_URL: stored.url });
    expect(await history(stored.url)).toEqual([]);
  });

  test('takes a further migration on top of its snapshot and its history', async () => {
    await using database = await storedDatabase();
    write('src/entities.ts', read('src/entities.ts').replace('cabins = 1;', 'cabins = 1;\n  berths?: number;'));
    keelson(['migrations', 'add', 'Berths']);
    keelson(['database', 'update'], { DATABASE_URL: database.url });
    expect(
      (await query(database.url, 'select count(*)::int as boats, count(berths)::int as berths from boats')).rows,
    ).toEqual([{ boats: 5, berths: 0 }]);
  });

  test('finds each of its commands and flags', () => {
    const lines = readFileSync(path.join(release.folder, 'commands.txt'), 'utf8').trim().split('\n');
    for (const [command, flags] of lines.map((line) => line.split(': '))) {
      const help = keelson([...command.split(' ').slice(1), '--help']);
      expect(help).toContain(`Usage: ${command}`);
      expect(help.match(/(?<= )--?[a-z][\w-]*/g)).toEqual(expect.arrayContaining(flags.split(' ')));
    }
  });
});
