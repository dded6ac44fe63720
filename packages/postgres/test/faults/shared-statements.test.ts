import { Client } from 'pg';
import { addNote, notesTable, scalar, useDatabase } from '../support/database';
import { startSharingProxy } from '../support/sharing-proxy';

const database = useDatabase(notesTable);
const widen = () => database.open().executeScript('alter table notes alter id type bigint; update notes set id = 5e9');

describe.each([
  ['that shows itself by its process id', true],
  ['that does not', false],
])('behind a pooler that shares statements by their text, %s', (_, hidesProcessId) => {
  let proxy: Awaited<ReturnType<typeof startSharingProxy>>;
  const open = (settings = {}) => database.open({ connection: proxy.url, pool: { max: 1 }, settings });

  beforeEach(async () => {
    proxy = await startSharingProxy(database.url, { hidesProcessId });
    await addNote(database.open(), 1);
  });
  afterEach(() => proxy.close());

  test('parsing a stale statement again under another name does not help', async () => {
    const client = new Client(proxy.url).on('error', () => {});
    await client.connect();
    await client.query({ name: 'first', text: 'select id from notes' });
    await widen();
    await expect(client.query({ name: 'second', text: 'select id from notes' })).rejects.toThrow(/cached plan/);
  });

  test('a widened column is read with no error, and by name again afterwards', async () => {
    const statement = { sql: 'select id from notes' };
    await open().execute(statement);
    await widen();
    for (let run = 0; run < 3; run++) expect((await open().execute(statement)).rows).toEqual([['5000000000']]);
    const runs = `select generic_plans from pg_prepared_statements where statement like 'select id from notes_/*%'`;
    expect(await scalar(open(), runs)).toBe('2');
  });

  test('in the middle of a transaction, it fails at most once, and only where the pooler was unknown', async () => {
    const statement = { sql: 'select id from notes where id > $1' };
    const session = open();
    const read = () =>
      session.transaction(() => session.execute('select').then(() => session.execute(statement, ['0'])));
    await session.execute(statement, ['0']);
    await widen();
    if (!hidesProcessId) await expect(read()).rejects.toThrow(/cached plan/);
    expect((await read()).rows).toEqual([['5000000000']]);
  });

  test('tenants with a search_path each do not share a statement', async () => {
    await database.open().executeScript(`
      drop schema if exists a, b cascade; create schema a; create schema b;
      create table a.things as select 1 as id; create table b.things as select 'one' as id`);
    const statement = { sql: 'select id from things' };
    const seen = [];
    for (const schema of 'abab') seen.push((await open({ search_path: schema }).execute(statement)).rows[0]?.[0]);
    expect(seen).toEqual(['1', 'one', '1', 'one']);
    const kept = `select count(*) from pg_prepared_statements where statement like 'select id from things%'`;
    expect(await scalar(open(), kept)).toBe('2');
  });
});
