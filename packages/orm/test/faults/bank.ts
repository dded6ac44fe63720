import { Column, DbContext, type ModelBuilder, Navigation, type Ref } from 'keelson';
import { sql } from 'kysely';

export class Account {
  @Column() id!: number;
  @Column() balance!: number;
  @Navigation(() => [Entry]) entries: Entry[] = [];
}

export class Entry {
  @Column() id!: number;
  @Column() amount!: number;
  @Column() accountId!: number;
  @Navigation(() => Account) account?: Ref<Account>;
}

export class Bank extends DbContext {
  accounts = this.set(Account);
  entries = this.set(Entry);
}

/** The same tables, with the balance as a concurrency token. */
export class GuardedBank extends Bank {
  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Account)
      .property((a) => a.balance)
      .isConcurrencyToken();
  }
}

/** Leaves accounts 1 to `count` with 1,000 each, and no entries. */
export async function openAccounts(connection: string, count: number): Promise<void> {
  await using db = new Bank({ connection });
  await db.database.ensureCreated();
  await sql`truncate accounts, entries restart identity`.execute(db.kysely);
  db.accounts.addRange(Array.from({ length: count }, () => ({ balance: 1000 })));
  await db.saveChanges();
}

/** Changes the tracked accounts. The save is then an update and an insert. */
export async function move(db: Bank, from: number, to: number, amount: number): Promise<void> {
  for (const [id, change] of [
    [from, -amount],
    [to, amount],
  ] as const) {
    const account = (await db.accounts.find(id))!;
    account.balance += change;
    db.entries.add({ accountId: id, amount: change });
  }
}

/** What is stored. */
export async function books(connection: string): Promise<{ balances: number[]; entries: number }> {
  await using db = new Bank({ connection });
  const accounts = await db.accounts.orderBy((a) => a.id).toArray();
  return { balances: accounts.map(({ balance }) => balance), entries: await db.entries.count() };
}
