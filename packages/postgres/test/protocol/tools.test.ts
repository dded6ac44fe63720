import { Pool } from 'pg';
import { addNote, failureOf, noteIds, notesTable, useDatabase } from '../support/database';

const database = useDatabase(notesTable);
let pool: Pool;
afterEach(() => pool.end());

type Query = (config: any, callback: (error: Error | null, result?: any) => void) => unknown;

/** A session whose one connection has had `query` wrapped, as a tool would. */
async function openPatched(wrap: (query: Query) => Query) {
  pool = new Pool({ connectionString: database.url, max: 1 });
  const session = database.open({ connection: pool });
  await session.execute('select');
  const client = await pool.connect();
  client.query = wrap(client.query.bind(client) as Query) as never;
  client.release();
  return session;
}

test('a tool sees the SQL and the outcome of each round trip, and no values', async () => {
  const seen: unknown[] = [];
  const session = await openPatched(
    (query) => (config, callback) =>
      query(config, (error, result) => {
        seen.push([config.text, error?.message ?? result.rowCount]);
        callback(error, result);
      }),
  );
  await addNote(session, 1);
  await failureOf(session.execute('select $1::int', ['secret']));
  expect(seen).toEqual([
    ['insert into notes values ($1)', 1],
    ['select $1::int', expect.stringMatching(/^invalid input syntax for type integer: "…"/)],
  ]);
});

test('a tool that throws after the statement has gone does not make a stored write look unsent', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const session = await openPatched((query) => (config, callback) => {
    query(config, callback);
    throw new Error('a bug in the tool');
  });
  await addNote(session, 1);
  expect(warn.mock.calls[0]?.[0]).toContain('a bug in the tool');
  warn.mockRestore();
  expect(await noteIds(database.open())).toEqual([1]);
});

test.each([
  ['calls back', (callback: (error: Error) => void) => callback(new Error('blocked'))],
  ['throws', () => JSON.parse('blocked')],
])('a statement that a tool holds back, and %s, fails as unsent', async (_, refuse) => {
  const session = await openPatched(
    (query) => (config, callback) => (config.text.startsWith('insert') ? refuse(callback) : query(config, callback)),
  );
  await expect(addNote(session, 1)).rejects.toThrow(/could not be sent/);
  expect(await noteIds(session)).toEqual([]);
});
