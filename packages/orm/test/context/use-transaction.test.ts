import { Column, DbContext, Key, TransactionError } from '@keelson/orm';
import { failureOf, useDatabase } from '../support/database';

class Entry {
  @Key() id!: number;
  @Column() text!: string;
}

class Ledger extends DbContext {
  entries = this.set(Entry);
}

const { open, options, rows } = useDatabase(Ledger);
const stored = async () => (await rows('select text from entries order by id')).flat();

async function write(db: Ledger, text: string): Promise<Entry> {
  const entry = db.entries.add({ text });
  await db.saveChanges();
  return entry;
}

test('both contexts see one transaction, and commit together', async () => {
  const [host, guest] = [open(), open()];
  await host.transaction(async () => {
    guest.useTransaction(host);
    await write(host, 'host');
    await write(guest, 'guest');
    expect([await host.entries.count(), await guest.entries.count(), await stored()]).toEqual([2, 2, []]);
  });
  await write(guest, 'afterwards');
  expect(await stored()).toEqual(['host', 'guest', 'afterwards']);
});

test("a rollback makes the guest's changes pending again, and refuses its stragglers", async () => {
  const [host, guest] = [open(), open()];
  let release = () => {};
  let straggler!: Promise<unknown>;
  const failed = host.transaction(async () => {
    guest.useTransaction(host);
    await write(guest, 'lost');
    straggler = new Promise<void>((resolve) => (release = resolve)).then(() => guest.entries.count());
    throw new Error('no');
  });
  await failureOf(failed);
  release();
  expect(await failureOf(straggler)).toBeInstanceOf(TransactionError);
  expect([await stored(), guest.entries.local.map(({ id }) => id)]).toEqual([[], [undefined]]);
});

test("a savepoint of the guest's holds the host's work too", async () => {
  const [host, guest] = [open(), open()];
  await host.transaction(async () => {
    guest.useTransaction(host);
    await write(guest, 'kept');
    await failureOf(guest.transaction(() => write(host, 'undone').then(() => Promise.reject(new Error('no')))));
  });
  expect(await stored()).toEqual(['kept']);
});

test('each context keeps its own settings', async () => {
  const forOrg = (org: string) => new Ledger({ ...options(), settings: { 'app.org': org } });
  const [host, guest] = [forOrg('a'), forOrg('b')];
  const orgOf = async (db: Ledger) => (await db.sql`select current_setting('app.org') as org`)?.[0];
  await host.transaction(async () => {
    guest.useTransaction(host);
    expect([await orgOf(host), await orgOf(guest), await orgOf(host)]).toEqual([
      { org: 'a' },
      { org: 'b' },
      { org: 'a' },
    ]);
  });
});

test('a retry works with a guest that is made for it, and refuses one that would save twice', async () => {
  const run = (guestOf: () => Ledger) => {
    const host = open();
    let attempts = 0;
    const work = async () => {
      const guest = guestOf();
      guest.useTransaction(host);
      await write(guest, 'once');
      if (attempts++ === 0) await host.sql`do $$ begin raise serialization_failure; end $$`;
    };
    return host.transaction(work, { retry: true });
  };
  const reused = open();
  await expect(run(() => reused)).rejects.toThrow(/inside the callback/);
  await run(open);
  expect(await stored()).toEqual(['once']);
});

test('there must be a transaction to join, on the same connection', async () => {
  const [host, guest] = [open(), open()];
  expect(() => guest.useTransaction(host)).toThrow(/inside transaction\(\)/);
  await host.transaction(async () => {
    expect(() => new Ledger({ connection: 'pglite:memory' }).useTransaction(host)).toThrow(/same connection/);
    await guest.transaction(async () => expect(() => guest.useTransaction(host)).toThrow(/another transaction/));
  });
});
