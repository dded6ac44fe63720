import { sqlBuilder, TransactionError, UniqueViolationError, ValueError } from '@keelson/postgres';
import { DefaultQueryExecutor, type Kysely, sql } from 'kysely';
import { types } from 'pg';
import { addNote, noteIds, notesTable, useDatabase } from '../support/database';

const database = useDatabase(notesTable);

function open() {
  const session = database.open({ pool: { max: 2 } });
  const db = session.kysely as Kysely<{ notes: { id: number } }>;
  return { session, db };
}

const insert = (db: Kysely<any>, id: number) => db.insertInto('notes').values({ id }).execute();

test('sqlBuilder compiles Postgres SQL that a session runs', async () => {
  const compiled = sqlBuilder.selectFrom('notes').select('id').where('id', '=', '1').compile();
  expect(compiled.sql).toBe('select "id" from "notes" where "id" = $1');
  const { session } = open();
  await addNote(session, 1);
  expect((await session.execute(compiled, ['1'])).rows).toEqual([['1']]);
});

test("values are exact both ways, whatever pg's global type parsers are, and those are left alone", async () => {
  const oids = [16, 17, 20, 23, 1082, 1114, 1700, 3802];
  const before = oids.map((oid) => types.getTypeParser(oid));
  const spoil = () => 'spoilt';
  const row = {
    big: 9007199254740993n,
    exact: '12345678901234567890.123456789',
    day: '2026-03-14',
    at: new Date('2026-03-14T10:00:00.123Z'),
    bytes: Uint8Array.of(1, 2),
    json: { a: [1] },
    grid: [
      [1, null],
      [3, 4],
    ],
    words: ['a,b', 'NULL'],
    yes: true,
    none: null,
  };
  const query = sql`select ${row.big}::int8 big, ${row.exact}::numeric exact, ${row.day}::date as day,
    ${row.at}::timestamp at, ${row.bytes}::bytea bytes, ${row.json}::jsonb as json, ${row.grid}::int[] grid,
    ${row.words}::text[] words, ${row.yes}::bool yes, ${row.none}::int as none`;
  for (const oid of oids) types.setTypeParser(oid, spoil);
  try {
    expect((await query.execute(open().db)).rows).toEqual([row]);
    expect(oids.map((oid) => types.getTypeParser(oid))).toEqual(oids.map(() => spoil));
  } finally {
    for (const [index, oid] of oids.entries()) types.setTypeParser(oid, before[index]!);
  }
});

test('a column named __proto__ is only data, and an undefined parameter is refused', async () => {
  const { db } = open();
  const [row] = (await sql<any>`select '{"polluted": 1}'::jsonb as __proto__`.execute(db)).rows;
  expect([Object.keys(row), row.polluted]).toEqual([['__proto__'], undefined]);
  await expect(sql`select ${undefined}`.execute(db)).rejects.toThrow(ValueError);
});

test("writes report their row counts and fail with Keelson's errors", async () => {
  const { db } = open();
  await sql`insert into notes values (1); insert into notes values (2)`.execute(db);
  await expect(insert(db, 1)).rejects.toThrow(UniqueViolationError);
  expect((await db.deleteFrom('notes').executeTakeFirst()).numDeletedRows).toBe(2n);
});

test("a script's count is that of its last write, whatever was selected before", async () => {
  const script = sql`select 'first'; insert into notes select generate_series(1, 3)`;
  expect(await script.execute(open().db)).toEqual({ rows: [], numAffectedRows: 3n });
});

test("Keelson's own statements go through Kysely's executor too, and outlive db.kysely.destroy()", async () => {
  const { session, db } = open();
  await insert(db, 1);
  await db.destroy();
  const executed = jest.spyOn(DefaultQueryExecutor.prototype, 'executeQuery');
  const streamed = jest.spyOn(DefaultQueryExecutor.prototype, 'stream');
  await session.execute({ sql: 'select $1::int' }, ['1']);
  await session.atomically((executor) =>
    executor.pipeline(['select 2', 'select 3'].map((sql) => ({ statement: { sql }, parameters: [] }))),
  );
  for await (const _ of session.stream({ sql: 'select 4' }, []));
  const seen = [...executed.mock.calls, ...streamed.mock.calls].map(([{ sql, parameters }]) => [sql, ...parameters]);
  jest.restoreAllMocks();
  expect(seen).toEqual([['select $1::int', '1'], ['select 2'], ['select 3'], ['select 4']]);
});

test("it joins the session's transaction, in which its own are savepoints", async () => {
  const { session, db } = open();
  await session.transaction(async () => {
    await insert(db, 1);
    await db
      .transaction()
      .execute((trx) => insert(trx, 2).then(() => insert(trx, 1)))
      .catch(() => {});
    await db.transaction().execute((trx) => insert(trx, 3));
    expect(await noteIds(database.open())).toEqual([]);
  });
  expect(await noteIds(session)).toEqual([1, 3]);
});

test('an error swallowed in its own transaction is not reported as a commit', async () => {
  const { session, db } = open();
  const work = db.transaction().execute((trx) => insert(trx, 1).then(() => insert(trx, 1).catch(() => {})));
  await expect(work).rejects.toThrow(TransactionError);
  expect(await noteIds(session)).toEqual([]);
});

test('controlled transactions and their savepoints work', async () => {
  const { session, db } = open();
  const trx = await db.startTransaction().setIsolationLevel('serializable').execute();
  await insert(trx, 1);
  const marked = await trx.savepoint('mark').execute();
  await insert(marked, 2);
  await insert(marked, 2).catch(() => {});
  await marked.rollbackToSavepoint('mark').execute();
  await insert(marked, 3);
  await trx.commit().execute();
  expect(await noteIds(session)).toEqual([1, 3]);
});

test('connection() keeps to one connection, for streams too', async () => {
  const seen: unknown[] = [];
  await open()
    .db.connection()
    .execute(async (db: Kysely<any>) => {
      await sql`create temp table scratch as select generate_series(1, 3) n`.execute(db);
      for await (const row of db.selectFrom('scratch').selectAll().stream(2)) seen.push(row);
    });
  expect(seen).toEqual([{ n: 1 }, { n: 2 }, { n: 3 }]);
});

test('a stream gives object rows, and the introspector reads the tables', async () => {
  const { db } = open();
  await sql`insert into notes select generate_series(1, 5)`.execute(db);
  const seen = [];
  for await (const { id } of db.selectFrom('notes').select('id').orderBy('id').stream(2)) seen.push(id);
  expect(seen).toEqual([1, 2, 3, 4, 5]);
  expect(await db.introspection.getTables()).toContainEqual(
    expect.objectContaining({ name: 'notes', columns: [expect.objectContaining({ name: 'id', isNullable: false })] }),
  );
});
