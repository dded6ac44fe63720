import { ConcurrencyError, TransactionConflictError } from 'keelson';
import { describeOnOwnServer } from '../../../postgres/test/support/servers';
import { Bank, books, GuardedBank, move, openAccounts } from './bank';

const accounts = 8;
const transfers = Array.from({ length: 50 }, (_, worker) =>
  [0, 1, 2].map((turn) => {
    const from = (worker * 3 + turn) % accounts;
    return { from: from + 1, to: ((from + 1 + ((worker + turn) % 7)) % accounts) + 1, amount: worker + turn + 1 };
  }),
);
type Transfer = (typeof transfers)[0][0];

describeOnOwnServer('fifty workers moving money', (server) => {
  // Deadlocks are expected here, and each would otherwise take a second to be found.
  const connection = () => ({ connectionString: server().url, options: '-c deadlock_timeout=20ms' });

  async function expectNothingLost(perform: (transfer: Transfer) => Promise<void>): Promise<void> {
    await openAccounts(server().url, accounts);
    await Promise.all(
      transfers.map(async (own) => {
        for (const transfer of own) await perform(transfer);
      }),
    );
    const balances = Array(accounts).fill(1000);
    for (const { from, to, amount } of transfers.flat()) {
      balances[from - 1] -= amount;
      balances[to - 1] += amount;
    }
    expect(await books(server().url)).toEqual({ balances, entries: transfers.flat().length * 2 });
  }

  test('lose nothing under concurrency tokens', async () => {
    let conflicts = 0;
    await expectNothingLost(async ({ from, to, amount }) => {
      for (;;) {
        await using db = new GuardedBank({ connection: connection() });
        await move(db, from, to, amount);
        try {
          return void (await db.saveChanges());
        } catch (error) {
          if (!(error instanceof ConcurrencyError || error instanceof TransactionConflictError)) throw error;
          conflicts++;
        }
      }
    });
    expect(conflicts).toBeGreaterThan(0);
  });

  test('lose nothing under serializable isolation with retry', async () => {
    let attempts = 0;
    await expectNothingLost(async ({ from, to, amount }) => {
      await using db = new Bank({ connection: connection() });
      const work = async () => {
        attempts++;
        await move(db, from, to, amount);
        await db.saveChanges();
      };
      await db.transaction(work, { isolationLevel: 'serializable', retry: { attempts: 100 } });
    });
    expect(attempts).toBeGreaterThan(transfers.flat().length);
  });
});
