import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { testNeeding } from '../../testing/test/support/server-features';
import { diffModels, EMPTY_MODEL, formatSnapshot, migrate, parseSnapshot, recordMigrations } from '../src';
import { migration as everything } from './fixtures/format-1.migration';
import { migration, replay, useDatabase } from './support/database';

const database = useDatabase();
const fixture = (name: string) => readFileSync(join(__dirname, 'fixtures', name), 'utf8');

testNeeding('citext')(
  'a migration in format 1 runs, and uses every kind of step that the first release had',
  async () => {
    await migrate(database.session, { migrations: [everything] });
    expect(await database.query('select * from boats')).toEqual(['1|Tärna|[{"b": 1}]']);
    const kinds = recordMigrations([everything])[0]!
      .steps('up')
      .map(({ kind }) => kind);
    expect(new Set(kinds).size).toBe(47);
  },
);

test('a history in format 1 is read and added to, and its checksum still fits', async () => {
  await database.session.executeScript(fixture('format-1.history.sql'));
  const next = migration('20270101000000_Next', () => {});
  expect((await migrate(database.session, { migrations: [everything, next] })).applied).toEqual([next.id]);
});

test('a history in a later format is refused', async () => {
  await database.session.executeScript(`create table __keelson_migrations as select 2 as format, 'x' as other`);
  await expect(migrate(database.session, { migrations: [] })).rejects.toThrow(/format 2.*Upgrade Keelson/);
});

testNeeding(15, 'citext')('a snapshot in format 1 is read, written the same, and built', async () => {
  const text = fixture('format-1.snapshot.json');
  const snapshot = parseSnapshot(text, 'a.json');
  expect(JSON.parse(formatSnapshot(snapshot))).toEqual(JSON.parse(text));
  await migrate(database.session, { migrations: [migration('1_Build', replay(diffModels(EMPTY_MODEL, snapshot).up))] });
  expect(await database.query('select kind, rig, twice from boats')).toEqual(['Boat|sloop|2']);
});

test.each<[string, (text: string) => string, RegExp]>([
  ['a later format', (text) => text.replace('"format": 1', '"format": 3'), /a.json has format 3.*Upgrade Keelson/],
  ['a cut', (text) => text.slice(0, 99), /a.json is damaged/],
  ['conflict markers', (text) => `<<<<<<< HEAD\n${text}`, /conflict markers/],
  [
    'a wrong value',
    (text) => text.replace('"nullable": true', '"nullable": "no"'),
    /columns\[3\].nullable must be true or false/,
  ],
])('a snapshot with %s is refused', (_, damage, message) => {
  expect(() => parseSnapshot(damage(fixture('format-1.snapshot.json')), 'a.json')).toThrow(message);
});
