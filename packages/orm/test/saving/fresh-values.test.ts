import {
  Column,
  DbContext,
  DeleteBehavior,
  Key,
  type ModelBuilder,
  Navigation,
  Optional,
  Owned,
  type Ref,
  Timestamp,
} from 'keelson';
import { sql } from 'kysely';
import { failureOf, useDatabase } from '../support/database';

@Owned()
class Pot {
  amount = 0;
}
class Account {
  @Key() id!: number;
  hits = 0;
  note = '';
  main = new Pot();
  @Navigation(() => [Pot]) pots: Pot[] = [];
  @Navigation(() => [Card]) cards: Card[] = [];
}
class Savings extends Account {
  bonus = 0;
}
class Card {
  @Key() id!: number;
  uses = 0;
  @Column() accountId!: number;
  @Navigation(() => Account) account!: Ref<Account>;
}
class Folder {
  @Key() id!: number;
  name = '';
  @Timestamp() version!: number;
  @Optional() @Navigation(() => Folder) parent?: Ref<Folder>;
}
class Archive extends Folder {}
class Bank extends DbContext {
  accounts = this.set(Account);
  savings = this.set(Savings);
  cards = this.set(Card);
  folders = this.set(Folder);
  archives = this.set(Archive);
  protected override onModelCreating(model: ModelBuilder): void {
    const account = model.entity(Account).useTptMappingStrategy();
    account.ownsOne('main').toTable('main');
    account.ownsMany('pots').toTable('pots');
    model.entity(Folder).hasOne('parent').withMany().onDelete(DeleteBehavior.Cascade);
  }
}

const { open, rows } = useDatabase(Bank);
const conflict = (db: Bank) => sql`do $$ begin raise using errcode = '40001'; end $$`.execute(db.kysely);
const counters = (account: Savings) => [
  account.hits,
  account.bonus,
  account.main.amount,
  account.pots.map((pot) => pot.amount),
];

function raise(account: Savings): void {
  account.hits++;
  account.bonus++;
  account.main.amount++;
  for (const pot of account.pots) pot.amount++;
}

async function untilOneWaits(): Promise<void> {
  const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  while ((await rows(waiting)).length === 0);
}

beforeEach(async () => {
  const db = open();
  db.savings.add({ pots: [{ amount: 0 }, { amount: 10 }], cards: [{}, {}] });
  db.archives.add({ parent: { parent: {} } });
  await db.saveChanges();
});

describe('forUpdate', () => {
  test.each(['new', 'tracked', 'untracked'])(
    'gives a %s entity what all its tables hold once the lock is held',
    async (kind) => {
      const [first, second] = [open(), open()];
      if (kind === 'tracked') await second.accounts.find(1);
      let waiter: Promise<Account> | undefined;
      await first.transaction(async () => {
        const account = await first.savings.forUpdate().single();
        const query = (kind === 'untracked' ? second.accounts.asNoTracking() : second.accounts).forUpdate();
        waiter = second.transaction(() => query.single());
        await untilOneWaits();
        account.pots.splice(0, 1, { amount: 20 });
        raise(account);
        await first.saveChanges();
      });
      expect(counters((await waiter) as Savings)).toEqual([1, 1, 1, [11, 21]]);
      expect(await second.saveChanges()).toBe(0);
    },
  );

  test('keeps the edits of a tracked entity, and refreshes its other members and what it includes', async () => {
    const db = open();
    const account = await db.accounts.include('cards').single();
    account.note = 'mine';
    await rows('update accounts set hits = 5; update cards set uses = 7; delete from cards where id = 2');
    await db.transaction(() => db.accounts.include('cards').forUpdate().single());
    expect([account.note, account.hits, account.cards.map(({ uses }) => uses)]).toEqual(['mine', 5, [7]]);
    expect(await db.saveChanges()).toBe(1);
  });

  test('leaves an edited entity the version that its edit was based on', async () => {
    const db = open();
    (await db.folders.find(1))!.name = 'mine';
    await rows(`update folders set name = 'theirs'`);
    await db.transaction(() => db.folders.forUpdate().toArray());
    expect((await failureOf(db.saveChanges())).name).toBe('ConcurrencyError');
  });
});

describe('a transaction that is retried', () => {
  test('sees the values of each attempt, whether it reads the entity again or not', async () => {
    const db = open();
    const account = (await db.savings.find(1))!;
    await rows('update accounts set hits = 10');
    let attempts = 0;
    await db.transaction(
      async () => {
        if (attempts++ === 0) {
          expect((await db.savings.find(1))!.hits).toBe(10);
          await rows('update accounts set hits = 20; update savings set bonus = 30; update main set amount = 40');
        }
        raise(account);
        await db.saveChanges();
      },
      { isolationLevel: 'repeatable read', retry: true },
    );
    expect(counters(await open().savings.single())).toEqual([21, 31, 41, [1, 11]]);
  });

  test('does not get round a version by that', async () => {
    const db = open();
    const folder = (await db.folders.find(1))!;
    let attempts = 0;
    const work = async () => {
      if (attempts++ === 0) await rows(`update folders set name = 'theirs'`).then(() => conflict(db));
      folder.name = 'mine';
      await db.saveChanges();
    };
    expect((await failureOf(db.transaction(work, { retry: true }))).name).toBe('ConcurrencyError');
  });
});

describe("a row that the save's own cascade deletes first", () => {
  async function removeBothEnds() {
    const db = open();
    db.remove(await db.folders.where((f) => f.parent.isNull()).single());
    db.remove(await db.archives.single());
    return db;
  }

  test('is no conflict', async () => {
    expect(await (await removeBothEnds()).saveChanges()).toBe(2);
    expect(await rows('select id from folders')).toEqual([]);
  });

  test('is one if another writer had changed it', async () => {
    const db = await removeBothEnds();
    await rows(`update folders set name = 'theirs' where discriminator = 'Archive'`);
    expect((await failureOf(db.saveChanges())).name).toBe('ConcurrencyError');
  });
});

test('queries beside a save give the instances that it inserts', async () => {
  for (let uses = 1; uses <= 25; uses++) {
    const db = open();
    const card = db.cards.add({ accountId: 1, uses });
    (await db.accounts.find(1))!.hits = uses;
    const read = async () => {
      for (;;) for (const found of await db.cards.where({ uses }).toArray()) return found;
    };
    const [, ...found] = await Promise.all([db.saveChanges(), read(), read(), read()]);
    expect(found.filter((each) => each !== card)).toEqual([]);
  }
});

test('what was read in a transaction that rolled back is read again', async () => {
  const db = open();
  const work = async () => {
    await sql`update accounts set note = 'never'`.execute(db.kysely);
    await sql`insert into cards (id, uses, "accountId") values (9, 0, 1)`.execute(db.kysely);
    await db.accounts.include('cards').single();
    throw new Error('on purpose');
  };
  await failureOf(db.transaction(work));
  expect([await db.cards.find(9), (await db.accounts.find(1))!.note]).toEqual([null, '']);
  expect((await db.accounts.include('cards').single()).cards).toHaveLength(2);
  expect(await db.saveChanges()).toBe(0);
});
