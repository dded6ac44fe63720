import type { LogEvent } from 'keelson';
import {
  caughtUp,
  describeOnOwnServer,
  type EmbeddedServer,
  startReplica,
} from '../../../postgres/test/support/servers';
import { Bank, move, openAccounts } from './bank';

describeOnOwnServer('a context with a streaming replica', (primary) => {
  let replica: EmbeddedServer;
  let events: LogEvent[] = [];
  const open = () =>
    new Bank({ connection: primary().url, replicas: [replica.url], log: (event) => events.push(event) });

  /** The servers that answered the statements of `work`. */
  async function serversOf(work: () => Promise<unknown>): Promise<string[]> {
    events = [];
    await work();
    const answered = events.filter(({ error }) => !error);
    return [...new Set(answered.map(({ server }) => (server.includes(`:${replica.port}/`) ? 'replica' : 'primary')))];
  }

  beforeAll(async () => {
    replica = await startReplica(primary());
    await openAccounts(primary().url, 2);
    await caughtUp(primary(), replica);
  });
  afterAll(() => replica.remove());

  test('sends marked reads to it, with their includes and streams, and others to the primary', async () => {
    const db = open();
    const marked = db.accounts.fromReplica();
    const reads = async () => {
      expect(
        await marked
          .include((a) => a.entries)
          .asSplitQuery()
          .toArray(),
      ).toHaveLength(2);
      expect(await marked.sum((a) => a.balance)).toBe(2000);
      for await (const account of marked.stream()) expect(account.balance).toBe(1000);
    };
    expect(await serversOf(reads)).toEqual(['replica']);
    expect(await serversOf(() => db.accounts.toArray())).toEqual(['primary']);
    expect(await serversOf(() => marked.count())).toEqual(['replica']);
  });

  test('keeps transactions and bulk writes on the primary', async () => {
    const db = open();
    const marked = db.entries.fromReplica();
    expect(await serversOf(() => db.transaction(() => marked.count()))).toEqual(['primary']);
    expect(await serversOf(() => marked.where({ amount: 0 }).executeDelete())).toEqual(['primary']);
  });

  test('reads its own writes, from the primary', async () => {
    const db = open();
    await move(db, 1, 2, 10);
    await db.saveChanges();
    expect(await serversOf(async () => expect(await db.entries.fromReplica().count()).toBe(2))).toEqual(['primary']);
  });

  test('falls back to the primary when it is down', async () => {
    await replica.stop();
    expect(await serversOf(async () => expect(await open().accounts.fromReplica().count()).toBe(2))).toEqual([
      'primary',
    ]);
  });
});
