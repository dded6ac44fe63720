import { type Call, type LogEvent, StatementTimeoutError, UniqueViolationError } from '@keelson/postgres';
import { addNote, noteIds, notesTable, useDatabase } from '../support/database';

const database = useDatabase(notesTable);
const call = (sql: string, ...parameters: string[]): Call => ({ statement: { sql }, parameters });
const insert = (id: number) => call('insert into notes values ($1)', String(id));

test('each statement sees those before it, and has its own rows and count', async () => {
  const { results } = await database.open().pipeline([insert(1), call(''), insert(2), call('table notes')]);
  expect(results.map(({ rows, rowCount }) => [rows.flat(), rowCount])).toEqual([
    [[], 1],
    [[], 0],
    [[], 1],
    [['1', '2'], 2],
  ]);
});

test('a failure ends it, is logged on its own statement, and leaves those that never ran usable', async () => {
  const events: LogEvent[] = [];
  const session = database.open({ pool: { max: 1 }, log: (event) => events.push(event) });
  const skipped = call(`select 'skipped'`);
  const { results, failure } = await session.pipeline([insert(1), insert(1), skipped]);
  expect([results.length, failure]).toEqual([1, expect.any(UniqueViolationError)]);
  expect(events.map(({ error }) => error)).toEqual([undefined, failure]);
  expect(await noteIds(session)).toEqual([]);
  await session.transaction(async () => {
    await addNote(session, 1);
    expect((await session.pipeline([skipped])).results[0]?.rows).toEqual([['skipped']]);
  });
});

test('a stale statement in the round trip that begins a transaction is mended, and nothing is written twice', async () => {
  const session = database.open({ pool: { max: 1 } });
  const read = call('select id from notes');
  await session.pipeline([read]);
  await database.open().executeScript('alter table notes alter id type bigint');
  const { results } = await session.atomically((executor) => executor.pipeline([insert(1), read]));
  expect([results[1]?.rows, await noteIds(session)]).toEqual([[['1']], [1]]);
});

test('the timeout is for each statement', async () => {
  const session = database.open();
  const naps = Array.from({ length: 6 }, () => call('select pg_sleep(0.15)'));
  expect((await session.pipeline(naps, { timeout: 700 })).failure).toBeUndefined();
  const { results, failure } = await session.pipeline([call('select'), call('select pg_sleep(60)')], { timeout: 300 });
  expect([results.length, failure]).toEqual([1, expect.any(StatementTimeoutError)]);
});

test("a copy's data travels with it, and is read past if the statement fails", async () => {
  const session = database.open({ pool: { max: 1 } });
  const copy = (table: string, data: string) => [{ ...call(`copy ${table} from stdin`), input: Buffer.from(data) }];
  expect((await session.pipeline(copy('missing', '1\n'))).failure).toMatchObject({ sqlState: '42P01' });
  expect((await session.pipeline(copy('notes', '1\nx\n'))).failure).toMatchObject({ sqlState: '22P02' });
  expect((await session.pipeline(copy('notes', '1\n2\n'))).results[0]?.rowCount).toBe(2);
  expect(await noteIds(session)).toEqual([1, 2]);
});
