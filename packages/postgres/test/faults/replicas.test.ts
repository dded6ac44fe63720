import { type Executor, openSession, type Session } from '@keelson/postgres';
import { addNote, failureOf, notesTable, waitingBackend } from '../support/database';
import { FaultyProxy } from '../support/proxy';
import { caughtUp, describeOnOwnServer, type EmbeddedServer, startReplica } from '../support/servers';

describeOnOwnServer('read replicas', (primary) => {
  let replica: EmbeddedServer;
  let proxy: FaultyProxy;
  const marked = { intent: 'replicaRead' } as const;
  const whoAnswers = { sql: `select case when pg_is_in_recovery() then 'replica' else 'primary' end` };
  const read = async (executor: Executor) => (await executor.execute(whoAnswers, [], marked)).rows[0]?.[0];
  const stream = async (session: Session) => {
    for await (const batch of session.stream(whoAnswers, [], marked)) return batch[0]?.[0];
    return undefined;
  };
  // Each test has its own proxy, so that a replica that failed in one is not avoided in the next.
  const open = (...more: string[]) => openSession({ connection: primary().url, replicas: [proxy.url, ...more] });

  beforeAll(async () => {
    replica = await startReplica(primary());
    await openSession({ connection: primary().url }).executeScript(notesTable);
  });
  beforeEach(async () => {
    proxy = await FaultyProxy.before(replica);
  });
  afterEach(() => proxy.close());
  afterAll(() => replica.remove());

  test('marked reads, streams and read transactions go to the replica, and see what was replicated', async () => {
    await addNote(open(), 7);
    await caughtUp(primary(), replica);
    const session = open();
    expect((await session.execute(whoAnswers, [], { intent: 'read' })).rows).toEqual([['primary']]);
    expect([await read(session), await stream(session), await session.atomically(read, marked)]).toEqual(
      Array(3).fill('replica'),
    );
    expect((await session.execute('select id, pg_is_in_recovery() from notes', [], marked)).rows).toEqual([['7', 't']]);
  });

  test("a context's settings go with it to the replica", async () => {
    const session = openSession({ connection: primary().url, replicas: [proxy.url], settings: { 'app.org': 7 } });
    const { rows } = await session.execute(`select current_setting('app.org'), pg_is_in_recovery()`, [], marked);
    expect(rows).toEqual([['7', 't']]);
  });

  test('a begin that the server refuses fails the script that it travelled with', async () => {
    const session = openSession({ connection: proxy.url, pool: { max: 1 } });
    const work = session.transaction(() => session.executeScript('select 1'), { isolationLevel: 'serializable' });
    expect(await failureOf(work)).toMatchObject({ sqlState: '0A000' });
    expect(await read(session)).toBe('replica');
  });

  test('a transaction, and a session that has written, stay on the primary', async () => {
    const session = open();
    expect(await session.transaction(() => read(session))).toBe('primary');
    expect(await read(session)).toBe('replica');
    await session.atomically((executor) => addNote(executor, 1));
    expect([await read(session), await stream(session), await read(open())]).toEqual(['primary', 'primary', 'replica']);
  });

  test("a query's own error is not a reason to fall back", async () => {
    const failing = open().execute('select 1 / (not pg_is_in_recovery())::int', [], marked);
    expect(await failureOf(failing)).toMatchObject({ sqlState: '22012' });
  });

  test('a read whose replica is lost half way is answered by the primary', async () => {
    const reading = open().execute(`${whoAnswers.sql} from pg_sleep(pg_is_in_recovery()::int * 60)`, [], marked);
    await waitingBackend(openSession({ connection: replica.url }));
    proxy.cutAll();
    expect((await reading).rows).toEqual([['primary']]);
  });

  test('a replica that cannot be reached gives way to the next', async () => {
    await proxy.close();
    expect([await read(open(replica.url)), await read(open(replica.url))]).toEqual(['replica', 'replica']);
  });

  test('a transaction that failed to begin, as a serializable one does on a replica, runs nothing', async () => {
    const session = openSession({ connection: replica.url });
    const work = async (executor: Executor) => {
      await executor.execute('select').catch(() => {});
      await executor.execute('select');
    };
    await expect(session.atomically(work, { isolationLevel: 'serializable' })).rejects.toThrow(/accepts nothing more/);
  });

  test('when the replica is down, reads of every kind fall back', async () => {
    await replica.stop();
    expect(await Promise.all([read(open()), stream(open()), open().atomically(read, marked)])).toEqual(
      Array(3).fill('primary'),
    );
  });
});
