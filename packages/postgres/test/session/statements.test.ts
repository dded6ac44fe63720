import { ConfigurationError, DatabaseError, TransactionError, ValueError } from '@keelson/postgres';
import fc from 'fast-check';
import { Pool } from 'pg';
import { statementsPerConnection } from '../../src/protocol/prepared-statements';
import { addNote, failureOf, noteIds, notesTable, scalar, useDatabase } from '../support/database';

const database = useDatabase(notesTable);
const single = (options = {}) => database.open({ pool: { max: 1 }, ...options });
const countPrepared = 'select count(*) from pg_prepared_statements';

test('rows are the text of each column, and the count is of rows returned or affected', async () => {
  const session = database.open();
  expect(await session.execute(`select 1, null, $1::text, ''`, ['é😀'])).toMatchObject({
    rows: [['1', null, 'é😀', '']],
    rowCount: 1,
  });
  expect((await session.execute('insert into notes select generate_series(1, 3)')).rowCount).toBe(3);
  expect((await session.execute('delete from notes where false')).rowCount).toBe(0);
  expect((await session.execute('')).rows).toEqual([]);
});

test('any text arrives as it was bound', async () => {
  const session = database.open();
  const text = fc.string({ unit: 'grapheme', maxLength: 300, size: 'max' }).filter((each) => !each.includes('\0'));
  const echo = { sql: 'select $1::text, $2::text, $3::text' };
  await fc.assert(
    fc.asyncProperty(text, fc.option(text), fc.string(), async (...values) => {
      expect((await session.execute(echo, values)).rows).toEqual([values]);
    }),
    { seed: 1 },
  );
});

test('a statement object is named on the server, a string is not, and with prepare: false neither is', async () => {
  const session = single();
  await session.executeScript('deallocate all');
  await session.execute('select 1');
  await single({ prepare: false }).execute({ sql: 'select 2' });
  expect(await scalar(session, countPrepared)).toBe('0');
  const statement = { sql: 'select 3' };
  for (let run = 0; run < 3; run++) await session.execute(statement);
  const { rows } = await session.execute('select statement, generic_plans from pg_prepared_statements');
  expect(rows).toEqual([['select 3', '3']]);
});

test('a connection keeps a bounded number of statements, and those in use stay', async () => {
  const session = single();
  const favourite = { sql: `select 'favourite'` };
  const runs = statementsPerConnection * 2;
  for (let index = 0; index < runs; index++) {
    expect((await session.execute({ sql: `select ${index}` })).rows).toEqual([[String(index)]]);
    await session.execute(favourite);
  }
  expect(await scalar(session, countPrepared)).toBe(String(statementsPerConnection));
  const plans = 'select generic_plans from pg_prepared_statements where statement = $1';
  expect(await scalar(session, plans, favourite.sql)).toBe(String(runs));
});

test('a statement that failed to parse works once its table exists', async () => {
  const [session, other] = [single(), database.open()];
  const statement = { sql: 'select count(*) from later' };
  expect(await failureOf(session.execute(statement))).toMatchObject({ sqlState: '42P01' });
  await other.executeScript('create table later ()');
  expect((await session.execute(statement)).rows).toEqual([['0']]);
});

describe.each([
  ['on its own', (_: any, work: any) => work()],
  ['in a transaction', (session: any, work: any) => session.transaction(() => session.execute('select').then(work))],
])('a statement that a migration made stale recovers %s', (_, within) => {
  test.each([
    ['its result has another type', 'alter table notes alter id type bigint', '1'],
    ['its parameter has another type', 'alter table notes alter id type text', '1'],
    [
      'its parameter has become wider',
      'alter table notes alter id type bigint; update notes set id = 5e9',
      '5000000000',
    ],
  ])('when %s', async (_, migration, key) => {
    const session = single();
    const statement = { sql: 'select id from notes where id = $1' };
    await session.executeScript('deallocate all');
    await addNote(session, 1);
    await within(session, () => session.execute(statement, ['1']));
    await database.open().executeScript(migration);
    expect((await within(session, () => session.execute(statement, [key]))).rows).toEqual([[key]]);
  });
});

test('statements survive a change of schema in their own transaction, and `discard all`', async () => {
  const session = single();
  const statement = { sql: 'select * from notes' };
  await addNote(session, 1);
  await session.transaction(async () => {
    await session.execute(statement);
    await session.executeScript('alter table notes add extra int');
    expect((await session.execute(statement)).rows).toEqual([['1', null]]);
  });
  await session.executeScript('discard all');
  expect((await session.execute(statement)).rows).toEqual([['1', null]]);
});

test('a statement that was prepared in a savepoint is prepared again once that has rolled back', async () => {
  const session = single();
  const statement = { sql: 'select * from notes' };
  await addNote(session, 1);
  await session.transaction(async () => {
    const undone = session.transaction(async () => {
      await session.executeScript('alter table notes add extra int');
      await session.execute(statement);
      throw new Error('undo');
    });
    await expect(undone).rejects.toThrow('undo');
    expect((await session.execute(statement)).rows).toEqual([['1']]);
  });
});

test('a statement that a function has deallocated is prepared again', async () => {
  const session = single();
  await addNote(session, 1);
  await session.executeScript(`do 'begin execute ''deallocate all''; end'`);
  await addNote(session, 2);
  expect(await noteIds(session)).toEqual([1, 2]);
});

test("two copies of Keelson on one pool leave each other's statements alone", async () => {
  const pool = new Pool({ connectionString: database.url, max: 1 });
  let copy!: typeof import('@keelson/postgres');
  jest.isolateModules(() => {
    copy = require('@keelson/postgres');
  });
  const [ours, theirs] = [database.open({ connection: pool }), copy.openSession({ connection: pool })];
  const shared = { sql: `select 'shared'` };
  await ours.execute(shared);
  await theirs.execute(shared);
  for (let index = 0; index <= statementsPerConnection; index++) await theirs.execute({ sql: `select ${index}` });
  expect(await scalar(ours, `${countPrepared} where statement = $1`, shared.sql)).toBe('1');
  await pool.end();
});

test('connections that a failover left read-only are replaced, but not for a transaction that asked for it', async () => {
  const session = database.open({ pool: { max: 3 } });
  const demote = 'set default_transaction_read_only = on; select pg_sleep(0.05)';
  await Promise.all([1, 2, 3].map(() => session.executeScript(demote)));
  expect(await failureOf(addNote(session, 1))).toMatchObject({ sqlState: '25006' });
  await Promise.all([2, 3, 4].map((id) => addNote(session, id)));
  expect(await noteIds(session)).toEqual([2, 3, 4]);

  const pid = await scalar(single(), 'select pg_backend_pid()');
  await failureOf(single().atomically((executor) => addNote(executor, 5), { readOnly: true }));
  expect(await scalar(single(), 'select pg_backend_pid()')).toBe(pid);
});

test('a write that fails while it runs is not sent again', async () => {
  const session = single();
  await session.executeScript('create sequence tries');
  const statement = { sql: `select 1 / (nextval('tries') - 2)` };
  await session.execute(statement);
  expect(await failureOf(session.execute(statement))).toMatchObject({ sqlState: '22012' });
  expect(await scalar(session, 'select last_value from tries')).toBe('2');
});

test('what cannot be sent is refused, and the connection goes on working', async () => {
  const session = single();
  await expect(session.execute({ sql: 'select 1\0; drop table notes' })).rejects.toThrow(ValueError);
  await expect(session.execute('select 1', Array(65_536).fill('1'))).rejects.toThrow(/at most 65535/);
  await expect(session.execute('select $1', [undefined as never])).rejects.toThrow(DatabaseError);
  await expect(session.execute('select 1', [], { timeout: -1 })).rejects.toThrow(ConfigurationError);
  await expect(session.execute('copy notes from stdin')).rejects.toThrow(DatabaseError);
  await expect(session.executeScript('copy notes from stdin')).rejects.toThrow(DatabaseError);
  expect(await noteIds(session)).toEqual([]);
});

test('a transaction begun in SQL on a pooled connection is rolled back and reported', async () => {
  const session = single();
  await expect(session.executeScript('begin; insert into notes values (1)')).rejects.toThrow(TransactionError);
  expect(await noteIds(session)).toEqual([]);
});

test('withConnection keeps one connection, and leaves no transaction on it', async () => {
  const session = database.open();
  const leaked = await session.withConnection(async (executor) => {
    const pids = await Promise.all([1, 2, 3].map(() => scalar(executor, 'select pg_backend_pid()')));
    expect(new Set(pids).size).toBe(1);
    await executor.executeScript('begin; insert into notes values (1); commit');
    await executor.executeScript('begin; insert into notes values (2)');
    return executor;
  });
  await expect(leaked.execute('select')).rejects.toThrow(/gone back to the pool/);
  expect(await noteIds(session)).toEqual([1]);
});

test('a hand-written commit that Postgres turns into a rollback is an error', async () => {
  const work = database.open().withConnection(async (executor) => {
    await executor.executeScript('begin; select 1 / 0').catch(() => {});
    await executor.executeScript('commit');
  });
  await expect(work).rejects.toThrow(TransactionError);
});
