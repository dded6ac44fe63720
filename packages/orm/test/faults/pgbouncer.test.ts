import { describeOnOwnServer, startPgBouncer } from '../../../postgres/test/support/servers';
import { Bank, books, move, openAccounts } from './bank';

describeOnOwnServer(
  'a context behind PgBouncer in transaction mode',
  (server) => {
    let bouncer: Awaited<ReturnType<typeof startPgBouncer>>;
    const pairs = Array.from({ length: 20 }, (_, index) => [2 * index + 1, 2 * index + 2] as const);

    beforeAll(async () => {
      bouncer = await startPgBouncer(server());
      await openAccounts(server().url, 40);
    });
    afterAll(() => bouncer.stop());

    test('reads, saves and streams with prepare: false', async () => {
      const workers = pairs.map(async ([from, to]) => {
        await using db = new Bank({ connection: bouncer.url, prepare: false });
        await move(db, from, to, 1);
        await db.saveChanges();
        await db.transaction(() => move(db, from, to, 2).then(() => db.saveChanges()));
        const amounts = [];
        const entries = db.entries.where({ accountId: to }).orderBy((e) => e.id);
        for await (const { amount } of entries.stream({ batchSize: 1 })) amounts.push(amount);
        expect(amounts).toEqual([1, 2]);
      });
      await Promise.all(workers);
      expect(await books(server().url)).toEqual({ balances: pairs.flatMap(() => [997, 1003]), entries: 80 });
    });

    test('is told to set the option if it has not', async () => {
      const lookups = async () => {
        for (const [id] of pairs) await new Bank({ connection: bouncer.url }).accounts.find(id);
      };
      await expect(lookups()).rejects.toThrow(/`prepare: false`/);
    });
  },
  'pgbouncer',
);
