import { ConfigurationError, type Executor, type SessionOptions } from '@keelson/postgres';
import { sql } from 'kysely';
import { addNote, failureOf, notesTable, scalar, useDatabase } from '../support/database';
import { FaultyProxy } from '../support/proxy';

const database = useDatabase(notesTable);
const open = (settings?: SessionOptions['settings']) => database.open({ pool: { max: 1 }, settings });
const org = { sql: `select nullif(current_setting('app.org', true), '')` };
const orgOf = async (executor: Executor) => (await executor.execute(org)).rows[0]?.[0];

test('any text is bound as it is, and is gone after success, failure and rollback alike', async () => {
  const text = `'); drop table notes; -- \\ é`;
  const session = open({ 'app.org': text });
  for (const work of [
    async () => expect(await orgOf(session)).toBe(text),
    async () => expect(await session.transaction(() => orgOf(session))).toBe(text),
    async () => expect(await session.withConnection(orgOf)).toBe(text),
    () => failureOf(session.execute('select 1 / 0')),
    () => failureOf(session.execute('select pg_sleep(9)', [], { timeout: 20 })),
    () => failureOf(session.transaction(() => orgOf(session).then(() => Promise.reject(new Error('no'))))),
  ]) {
    await work();
    expect(await orgOf(open())).toBeNull();
  }
});

test('they cost no round trip', async () => {
  const proxy = await FaultyProxy.before({ url: database.url, port: Number(new URL(database.url).port) });
  const tripsWith = async (settings: SessionOptions['settings']) => {
    const session = database.open({ connection: proxy.url, settings });
    await orgOf(session);
    return proxy.tripsOf(async () => {
      await orgOf(session);
      await session.transaction(() => session.transaction(() => orgOf(session)));
      await sql`select 1`.execute(session.kysely);
      for await (const _ of session.stream(org, []));
    });
  };
  expect([await tripsWith(undefined), await tripsWith({ 'app.org': 1, search_path: 'public' })]).toEqual([8, 8]);
  await proxy.close();
});

test('they outlast a savepoint that rolls back, and hold in each retry and at the commit', async () => {
  await open().executeScript(`
    create or replace function stamp() returns trigger language plpgsql as
      $$ begin update notes set id = current_setting('app.org')::int; return null; end $$;
    create constraint trigger stamp after insert on notes initially deferred for each row execute function stamp()`);
  const session = open({ 'app.org': 7 });
  const seen: unknown[] = [];
  const work = async () => {
    await failureOf(session.transaction(() => session.execute('select 1 / 0')));
    if (seen.push(await orgOf(session)) === 1)
      await session.executeScript(`do 'begin raise serialization_failure; end'`);
    await addNote(session, 1);
  };
  await session.transaction(work, { retry: true });
  expect([...seen, await scalar(session, 'select id from notes')]).toEqual(['7', '7', '7']);
});

test('a stream keeps its own while another context borrows its connection', async () => {
  const rows = { sql: `select current_setting('app.org') || n from generate_series(1, 3) n` };
  const seen = [];
  for await (const [row] of open({ 'app.org': 'a' }).stream(rows, [], { batchSize: 1 })) {
    seen.push(row?.[0], await orgOf(open({ 'app.org': 'b' })), await orgOf(open()));
  }
  expect(seen).toEqual(['a1', 'b', null, 'a2', 'b', null, 'a3', 'b', null]);
});

test("db.kysely has them in scripts, statements, streams and transactions of Kysely's or in SQL", async () => {
  const db = open({ 'app.org': 7 }).kysely;
  const script = sql`select 1; select current_setting('app.org') as org`;
  const bound = sql`select current_setting(${'app.org'}) as org`;
  const seen = [...(await script.execute(db)).rows, ...(await bound.execute(db)).rows];
  seen.push(...(await db.transaction().execute((trx) => script.execute(trx))).rows);
  for await (const row of db.selectNoFrom(sql`current_setting('app.org')`.as('org')).stream()) seen.push(row);
  await db.connection().execute(async (held) => {
    await sql`begin isolation level serializable`.execute(held);
    seen.push(...(await script.execute(held)).rows);
    await sql`commit and chain`.execute(held);
    seen.push(...(await script.execute(held)).rows);
    await sql`commit`.execute(held);
  });
  expect(seen).toEqual(Array(6).fill({ org: '7' }));
});

test('a script that would go on without them is refused, and one that only looks like it is not', async () => {
  const db = open({ 'app.org': 7 }).kysely;
  await expect(sql`selec`.execute(db)).rejects.toThrow(/syntax/);
  expect((await sql`comment on table notes is 'n'`.execute(db)).rows).toEqual([]);
  await expect(sql`select 1; /* then */ COMMIT; select 2`.execute(db)).rejects.toThrow(/one by one/);
  const harmless = `begin; savepoint s; rollback to s; do $a$ begin null; end; $a$; select '; end;', e'\\'; end; ' -- ; end;
    ; select current_setting('app.org') as org; commit`;
  expect((await sql.raw(harmless).execute(db)).rows).toEqual([{ org: '7' }]);
});

test('each search_path has named statements of its own, whose types may differ', async () => {
  await open().executeScript(
    ['a', 'b']
      .map(
        (schema) => `create schema ${schema}; create type ${schema}.mood as enum ('calm');
          create table ${schema}.days as select '${schema}' as who, 'calm'::${schema}.mood as mood;`,
      )
      .join(' '),
  );
  const statement = { sql: 'select who, mood from days where mood = $1::mood' };
  for (const schema of ['a', 'b', 'a', 'b']) {
    const session = open({ search_path: schema });
    expect((await session.execute(statement, ['calm'])).rows).toEqual([[schema, 'calm']]);
  }
  const runs = `select generic_plans + custom_plans from pg_prepared_statements where statement like 'select who%'`;
  expect((await open().execute(runs)).rows).toEqual([['2'], ['2']]);
});

test('a statement that no transaction can hold has them too, and the session gets its own back', async () => {
  await open().executeScript(`create schema c; create table c.tall (n int); set lock_timeout = '7s'`);
  const session = open({ search_path: 'c', lock_timeout: '1s', 'app.org': 7 });
  await session.executeScript('create index concurrently tall_n on tall (n)');
  await failureOf(session.executeScript('create index concurrently on missing (n)'));
  const after = `select to_regclass('c.tall_n'), current_setting('lock_timeout'), (${org.sql})`;
  expect((await open().execute(after)).rows).toEqual([['c.tall_n', '7s', null]]);
});

test('a setting that Postgres refuses fails the statement before it runs', async () => {
  const session = open({ lock_timeout: 'soon' });
  await expect(addNote(session, 1)).rejects.toThrow(/lock_timeout/);
  await expect(session.executeScript('insert into notes values (1)')).rejects.toThrow(/lock_timeout/);
  expect(await scalar(open(), 'select count(*) from notes')).toBe('0');
});

test.each([
  [{ 'app.org': undefined }, /"app.org" is undefined/],
  [{ 'app.org': null }, /is null/],
  [{ 'app.org': Number.NaN }, /is NaN/],
  [{ 'app.org': { id: 1 } }, /of type object/],
  [{ 'app.org': 'a\0' }, /NUL/],
  [{ 'app org': 1 }, /not a name/],
  [{ 'app.org': 1, 'App.Org': 2 }, /twice/],
  [{ DateStyle: 'German' }, /manages/],
  [{ array_nulls: 'off' }, /manages/],
  [new Map([['app.org', 1]]), /plain object/],
  [null, /plain object/],
])('%p is refused', (settings, message) => {
  expect(() => open(settings as never)).toThrow(ConfigurationError);
  expect(() => open(settings as never)).toThrow(message);
});
