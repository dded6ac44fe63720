import { openSession, StatementTimeoutError } from '@keelson/postgres';
import { addNote, failureOf, noteIds, notesTable, scalar } from '../support/database';
import { describeOnOwnServer, startPgBouncer } from '../support/servers';

describeOnOwnServer(
  'PgBouncer in transaction mode',
  (server) => {
    let bouncer: Awaited<ReturnType<typeof startPgBouncer>>;
    const open = (prepare?: boolean) => openSession({ connection: bouncer.url, prepare });

    beforeAll(async () => {
      bouncer = await startPgBouncer(server());
      await open(false).executeScript(notesTable);
      await Promise.all([1, 2, 3].map(() => open(false).execute('select pg_sleep(0.2)')));
    });
    afterAll(() => bouncer.stop());

    test('with prepare: false, queries, transactions and streams work side by side', async () => {
      const echo = { sql: 'select generate_series($1::int, $1::int + 2)' };
      const workers = Array.from({ length: 30 }, async (_, id) => {
        const session = open(false);
        const expected = [id, id + 1, id + 2].map((value) => [String(value)]);
        expect((await session.execute(echo, [String(id)])).rows).toEqual(expected);
        await session.transaction(() => session.atomically((executor) => addNote(executor, id)));
        const streamed = [];
        for await (const batch of session.stream(echo, [String(id)], { batchSize: 1 })) streamed.push(...batch);
        expect(streamed).toEqual(expected);
      });
      await Promise.all(workers);
      expect(await noteIds(open(false))).toHaveLength(30);
    });

    test('settings stay with their context, on whichever server connection it gets', async () => {
      const org = { sql: `select nullif(current_setting('app.org', true), '') from generate_series(1, 2)` };
      const workers = Array.from({ length: 30 }, async (_, id) => {
        const value = id % 3 === 0 ? null : String(id);
        const session = openSession({
          connection: bouncer.url,
          prepare: false,
          settings: value ? { 'app.org': value } : {},
        });
        const seen = (await session.execute(org)).rows;
        seen.push(...(await session.transaction(() => session.execute(org))).rows);
        for await (const batch of session.stream(org, [], { batchSize: 1 })) seen.push(...batch);
        expect(seen).toEqual(Array(6).fill([value]));
      });
      await Promise.all(workers);
      const vacuum = openSession({ connection: bouncer.url, settings: { 'app.org': 1 } }).executeScript('vacuum notes');
      await expect(vacuum).rejects.toThrow(/behind a pooler/);
    });

    test('it is recognised without the option, and no cursor is held behind it', async () => {
      const cursors = { sql: `select count(*) from pg_cursors where is_holdable` };
      const seen = [];
      for await (const batch of open().stream(cursors, [])) seen.push(...batch);
      expect(seen).toEqual([['0']]);
    });

    test('a timeout reaches the server through it', async () => {
      await expect(open(false).execute('select pg_sleep(100)', [], { timeout: 200 })).rejects.toThrow(
        StatementTimeoutError,
      );
      const sleepers = `select count(*) from pg_stat_activity where wait_event = 'PgSleep'`;
      expect(await scalar(open(false), sleepers)).toBe('0');
    });

    test('without the option, the error names it', async () => {
      const statement = { sql: 'select 1' };
      const repeat = async () => {
        for (let run = 0; run < 10; run++) await open().execute(statement);
      };
      expect((await failureOf(repeat())).message).toMatch(/PgBouncer.*`prepare: false`/);
    });
  },
  'pgbouncer',
);
