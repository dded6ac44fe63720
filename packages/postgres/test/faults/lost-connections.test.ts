import { CommitUnknownError, ConnectionError, openSession, type Session } from '@keelson/postgres';
import { sql } from 'kysely';
import { Pool } from 'pg';
import { addNote, failureOf, noteIds, notesTable, scalar, waitingBackend } from '../support/database';
import { FaultyProxy } from '../support/proxy';
import { describeOnOwnServer } from '../support/servers';

describeOnOwnServer('lost connections', (server) => {
  let proxy: FaultyProxy;
  let pool: Pool;
  let session: Session;
  let admin: Session;

  beforeEach(async () => {
    admin = openSession({ connection: server().url });
    await admin.executeScript(notesTable);
    proxy = await FaultyProxy.before(server());
    // It has no error listener, as an application's may not.
    pool = new Pool({ connectionString: proxy.url, max: 3, application_name: 'victim' });
    session = openSession({ connection: pool });
    await Promise.all([1, 2, 3].map(() => session.execute('select')));
  });

  afterEach(async () => {
    expect(await scalar(session, 'select 1')).toBe('1');
    expect(pool.totalCount - pool.idleCount).toBe(0);
    await pool.end();
    await proxy.close();
  });

  const terminate = (wait: number) =>
    admin.execute(`select pg_terminate_backend(pid, ${wait}) from pg_stat_activity where application_name = 'victim'`);
  const restart = (mode: 'fast' | 'immediate') =>
    server()
      .stop(mode)
      .then(() => server().start());

  describe.each([
    ['the backend is terminated', () => terminate(5000)],
    ['the server restarts', () => restart('fast')],
    ['the server crashes', () => restart('immediate')],
    ['the connection is cut', async () => proxy.cutAll()],
  ])('when %s', (_, fault) => {
    test('while idle, the next transaction works', async () => {
      await fault();
      await session.atomically((executor) => addNote(executor, 1));
      expect(await noteIds(admin)).toEqual([1]);
    });

    test('in a query, it fails and says where', async () => {
      const failing = failureOf(scalar(session, 'select pg_sleep(60)'));
      const pid = await waitingBackend(admin);
      await fault();
      const error = await failing;
      expect(error.name).toBe('ConnectionError');
      expect(error.message).toMatch(/127\.0\.0\.1:\d+\/postgres was lost/);
      await scalar(admin, 'select pg_terminate_backend($1, 5000)', pid);
    });

    test('in a stream, it fails and does not just end', async () => {
      const batches = session.stream({ sql: 'select generate_series(1, 9)' }, [], { batchSize: 2 });
      const reading = async () => {
        for await (const _ of batches) await fault();
      };
      await expect(reading()).rejects.toThrow(ConnectionError);
    });

    test('in a transaction, nothing of it is stored, even if the callback carries on', async () => {
      const undo = jest.fn();
      const work = session.transaction(async () => {
        session.onRollback(undo);
        await addNote(session, 1);
        await fault();
        await addNote(session, 2).catch(() => {});
        await session.transaction(() => addNote(session, 3)).catch(() => {});
      });
      expect((await failureOf(work)).name).toBe('ConnectionError');
      expect(undo).toHaveBeenCalledTimes(1);
      expect(await noteIds(admin)).toEqual([]);
    });
  });

  test('a lone write on a connection whose end has not been noticed yet goes to another', async () => {
    proxy.holdsAnswers = true;
    await terminate(5000);
    await addNote(session, 1);
    expect(await noteIds(admin)).toEqual([1]);
  });

  test.each([
    ['before', []],
    ['after', [1]],
  ] as const)('a commit cut %s it arrives has an unknown outcome, and is not retried', async (when, stored) => {
    proxy.cutAt(/commit/, when);
    const work = jest.fn(() => addNote(session, 1));
    await expect(session.transaction(work, { retry: true })).rejects.toThrow(CommitUnknownError);
    expect(work).toHaveBeenCalledTimes(1);
    expect(await noteIds(admin)).toEqual(stored);
  });

  test('a lone write whose answer is lost has an unknown outcome, and is not sent again', async () => {
    proxy.cutAt(/insert/, 'after');
    await expect(session.execute('insert into notes select count(*) from notes')).rejects.toThrow(CommitUnknownError);
    expect(await noteIds(admin)).toEqual([0]);
  });

  test("a user's select whose answer is lost is not sent again, since it may have written", async () => {
    await admin.executeScript('create sequence calls');
    proxy.cutAt(/nextval/, 'after');
    const select = session.kysely.selectNoFrom(sql`nextval('calls')`.as('id'));
    await expect(select.execute()).rejects.toThrow(ConnectionError);
    expect(await scalar(admin, 'select last_value from calls')).toBe('1');
  });

  test('while the server is down, operations say where they tried, and they work again when it is back', async () => {
    await server().stop();
    const error = await failureOf(scalar(admin, 'select 1')).finally(() => server().start());
    expect(error.message).toContain(`Could not connect to Postgres at 127.0.0.1:${server().port}/postgres`);
    expect(await scalar(admin, 'select 1')).toBe('1');
  });
});
