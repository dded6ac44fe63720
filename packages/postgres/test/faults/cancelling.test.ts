import { getEventListeners } from 'node:events';
import { Socket } from 'node:net';
import {
  ConnectionError,
  OperationCanceledError,
  openSession,
  PoolTimeoutError,
  type SessionOptions,
  StatementTimeoutError,
} from '@keelson/postgres';
import { addNote, eventually, failureOf, gate, noteIds, notesTable, scalar, waitingBackend } from '../support/database';
import { FaultyProxy } from '../support/proxy';
import { describeOnOwnServer } from '../support/servers';

describeOnOwnServer('cancelling', (server) => {
  let proxy: FaultyProxy;
  const admin = () => openSession({ connection: server().url });
  const open = (options?: SessionOptions) => openSession({ connection: proxy.url, pool: { max: 1 }, ...options });
  const sleepers = () => scalar(admin(), `select count(*) from pg_stat_activity where wait_event = 'PgSleep'`);
  const sleep = 'select pg_sleep(100)';

  beforeEach(async () => {
    proxy = await FaultyProxy.before(server());
    await admin().executeScript(notesTable);
  });
  afterEach(() => proxy.close());

  test('an abort stops the statement on the server, and the connection is kept', async () => {
    const session = open();
    const controller = new AbortController();
    const failing = failureOf(session.execute(sleep, [], controller));
    const pid = await waitingBackend(admin());
    controller.abort('enough');
    expect(await failing).toMatchObject({ name: 'OperationCanceledError', cause: 'enough' });
    expect(await sleepers()).toBe('0');
    expect(await scalar(session, 'select pg_backend_pid()')).toBe(pid);
  });

  test("a timeout does so too: the session's, a transaction's or an operation's, the nearest winning", async () => {
    const session = open();
    await expect(open({ timeout: 200 }).execute(sleep)).rejects.toThrow(StatementTimeoutError);
    await expect(session.transaction(() => session.execute(sleep), { timeout: 60 })).rejects.toThrow(/60 ms/);
    await expect(open({ timeout: 9000 }).executeScript(sleep, { timeout: 1 })).rejects.toThrow(/ 1 ms/);
    expect(await sleepers()).toBe('0');
    await open({ timeout: 20 }).execute('select pg_sleep(0.1)', [], { timeout: 0 });
  });

  test('a signal that has aborted already sends nothing, and one that never does is let go of', async () => {
    const session = open();
    const insert = 'insert into notes values (1)';
    await expect(session.execute(insert, [], { signal: AbortSignal.abort() })).rejects.toThrow(OperationCanceledError);
    const { signal } = new AbortController();
    await session.transaction(() => Promise.all([2, 3].map((id) => addNote(session, id))), { signal });
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    expect(await noteIds(session)).toEqual([2, 3]);
  });

  test('a cancel that comes too late leaves the write reported as stored, and never hits the next statement', async () => {
    const session = open();
    proxy.cancelDelay = 500;
    const late = session.execute('insert into notes select 1 from pg_sleep(0.1)', [], { timeout: 10 });
    const next = session.execute('insert into notes select 2 from pg_sleep(1)');
    await Promise.all([late, next]);
    expect(await noteIds(session)).toEqual([1, 2]);
  });

  test('a timeout ends the wait even when the network has gone silent', async () => {
    const session = open();
    await session.execute('select');
    proxy.isSilent = true;
    await expect(session.execute('select', [], { timeout: 10, intent: 'read' })).rejects.toThrow(StatementTimeoutError);
    const connecting = openSession({ connection: { connectionString: proxy.url, connectionTimeoutMillis: 50 } });
    await expect(connecting.execute('select')).rejects.toThrow(ConnectionError);
    proxy.isSilent = false;
    expect(await scalar(session, 'select 1')).toBe('1');
  });

  test('a timeout ends the wait for a server that lets nobody in, also for those who queue behind the first', async () => {
    proxy.isSilent = true;
    const session = open({ connection: { connectionString: proxy.url, connectionTimeoutMillis: 0 }, timeout: 10 });
    const failures = await Promise.all([addNote(session, 1), session.transaction(async () => {})].map(failureOf));
    expect(failures.map(({ name, message }) => [name, /no answer within the timeout/.test(message)])).toEqual([
      ['ConnectionError', true],
      ['ConnectionError', true],
    ]);
    proxy.isSilent = false;
    proxy.cutAll();
    await eventually(() => noteIds(session).catch(() => undefined));
    expect(await noteIds(session)).toEqual([]);
  });

  test("a cancel request goes through pg's stream option", async () => {
    const { port, password } = server();
    const stream = () => {
      const socket = new Socket();
      const connect = socket.connect.bind(socket);
      return Object.assign(socket, { connect: () => connect(port, '127.0.0.1') });
    };
    const named = { host: '127.0.0.1', port: Number(new URL(proxy.url).port), user: 'postgres', password };
    const session = openSession({ connection: { ...named, stream } });
    expect(await failureOf(session.execute(sleep, [], { timeout: 50 }))).toMatchObject({ sqlState: '57014' });
    expect(proxy.trips).toBe(0);
  });

  test.each([
    ['a signal', () => ({ signal: AbortSignal.timeout(300) }), OperationCanceledError],
    ['a timeout', () => ({ timeout: 10 }), StatementTimeoutError],
  ])("%s ends the wait for a new connection's first answer", async (_, options, expected) => {
    proxy.silentFrom = /DateStyle/;
    await expect(open().execute('select', [], options())).rejects.toThrow(expected);
    proxy.isSilent = false;
    expect(await scalar(open(), 'select 1')).toBe('1');
  });

  test('an abort cancels a commit that is waiting, and nothing is stored', async () => {
    await admin().executeScript(`
      create or replace function slow() returns trigger language plpgsql as 'begin perform pg_sleep(100); return null; end';
      create constraint trigger slow after insert on notes initially deferred for each row execute function slow()`);
    const [session, controller] = [open(), new AbortController()];
    const failing = failureOf(session.transaction(() => addNote(session, 1), controller));
    await waitingBackend(admin());
    controller.abort();
    expect(await failing).toBeInstanceOf(OperationCanceledError);
    expect(await noteIds(session)).toEqual([]);
  });

  test('after an abort, a rollback that gets no answer does not hang', async () => {
    const [session, controller] = [open(), new AbortController()];
    const work = session.transaction(async () => {
      await addNote(session, 1);
      proxy.isSilent = true;
      controller.abort();
    }, controller);
    await expect(work).rejects.toThrow(OperationCanceledError);
  });

  test('neither a connect timeout nor a statement timeout limits the wait for a busy pool', async () => {
    const session = open({ connection: { connectionString: proxy.url, connectionTimeoutMillis: 1000 } });
    const waiting = () => session.execute('select 1', [], { timeout: 900 });
    const [, second] = await Promise.all([session.execute('select pg_sleep(1.2)'), waiting()]);
    expect(second.rows).toEqual([['1']]);
  });

  test('waiting for the pool ends by timeout or abort, and costs it no connection', async () => {
    const [held, done] = [gate(), gate()];
    const holder = open().transaction(() => {
      held.open();
      return done.opened;
    });
    await held.opened;
    const error = await failureOf(addNote(open({ pool: { max: 1, waitTimeout: 30 } }), 1));
    expect(error).toBeInstanceOf(PoolTimeoutError);
    expect(error.message).toMatch(/Waited 30 ms .* 1 of 1 are in use.*pool\.max/);
    await expect(open().execute('select', [], { signal: AbortSignal.timeout(10) })).rejects.toThrow(
      OperationCanceledError,
    );
    done.open();
    await holder;
    expect(await noteIds(open())).toEqual([]);
  });
});
