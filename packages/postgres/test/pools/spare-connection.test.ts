import { OperationCanceledError, openSession } from '@keelson/postgres';
import { Pool, type PoolConfig } from 'pg';
import { poolFor } from '../../src/routing/shared-pools';
import { addNote, eventually, noteIds, notesTable, scalar, useDatabase } from '../support/database';
import { runScript } from '../support/run-script';

const database = useDatabase(notesTable);

function poolWith(config: PoolConfig) {
  const connection = { connectionString: database.url, application_name: expect.getState().currentTestName, ...config };
  const session = openSession({ connection });
  const { pgPool } = poolFor(connection, undefined);
  return { session, pgPool, backend: () => scalar(session, 'select pg_backend_pid()') };
}

test("a run of statements borrows from pg's pool less than once each, and gives back what it kept", async () => {
  const { backend, pgPool } = poolWith({});
  let loans = 0;
  pgPool.on('acquire', () => loans++);
  for (let count = 0; count < 200; count++) await backend();
  expect(loans).toBeLessThan(100);
  await eventually(() => pgPool.idleCount === 1);
});

test("an application's own pool has its connection back after each statement", async () => {
  const pool = new Pool({ connectionString: database.url });
  await openSession({ connection: pool }).execute('select');
  expect([pool.totalCount, pool.idleCount]).toEqual([1, 1]);
  await pool.end();
});

test('a connection that is never idle for long still ends with its lifetime', async () => {
  const { backend } = poolWith({ maxLifetimeSeconds: 0.2 });
  const first = await backend();
  let latest = first;
  while (latest === first) latest = await backend();
  expect(latest).toMatch(/^\d+$/);
});

test('each statement counts as a use', async () => {
  const { backend } = poolWith({ maxUses: 2 });
  const backends = [await backend(), await backend(), await backend(), await backend()];
  expect(backends.map((each) => backends.indexOf(each))).toEqual([0, 0, 2, 2]);
});

test('those who wait are served before one who comes straight back', async () => {
  const { session } = poolWith({ max: 1 });
  const order: string[] = [];
  const twice = async (name: string) => {
    for (const turn of [1, 2]) order.push((await scalar(session, 'select $1::text', name + turn)) as string);
  };
  await Promise.all(['a', 'b'].map(twice));
  expect(order).toEqual(['a1', 'b1', 'a2', 'b2']);
});

test('one that is cut while it is kept is not used for a write', async () => {
  const { session, pgPool } = poolWith({ max: 1 });
  const clients: any[] = [];
  pgPool.on('connect', (client) => clients.push(client));
  await addNote(session, 1);
  clients[0].connection.stream.destroy();
  await new Promise((resolve) => clients[0].once('end', resolve));
  await addNote(session, 2);
  expect(await noteIds(session)).toEqual([1, 2]);
});

test('an abort straight after the call still comes before the write', async () => {
  const { session } = poolWith({});
  await addNote(session, 1);
  const controller = new AbortController();
  const write = session.execute('insert into notes values (2)', [], { signal: controller.signal });
  controller.abort();
  await expect(write).rejects.toThrow(OperationCanceledError);
  expect(await noteIds(session)).toEqual([1]);
});

test('a process waits for a statement on the kept connection, and ends without its timer', async () => {
  const { output } = runScript(`
    globalThis.setTimeout = () => ({ unref() { return this; } });
    const session = postgres.openSession({ connection: ${JSON.stringify(database.url)} });
    await session.execute('select');
    console.log((await session.execute("select 'done' from pg_sleep(0.2)")).rows[0][0]);`);
  expect(await output).toBe('done');
});
