import {
  Column,
  DbContext,
  type DbContextOptions,
  EntityState,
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
class Address {
  street = '';
  @Optional() @Column() floor?: number;
}
class Shop {
  @Key() id!: number;
  name = '';
  @Optional() @Navigation(() => Address) office?: Address | null;
  @Navigation(() => [Address]) branches: Address[] = [];
  @Navigation(() => [Shelf]) shelves: Shelf[] = [];
  @Navigation(() => [Clerk]) clerks: Clerk[] = [];
}
class Chain {
  @Key() id!: number;
  @Timestamp() version!: number;
  @Navigation(() => [Address]) branches: Address[] = [];
}
class Shelf {
  @Key() id!: number;
  @Column() shopId!: number;
  @Navigation(() => Shop) shop!: Ref<Shop>;
}
class Box {
  @Key() id!: number;
  @Navigation(() => Shelf) shelf!: Ref<Shelf>;
}
class Clerk {
  @Key() id!: number;
  @Optional() @Navigation(() => Shop) shop?: Ref<Shop>;
}
class Shops extends DbContext {
  shops = this.set(Shop);
  chains = this.set(Chain);
  shelves = this.set(Shelf);
  boxes = this.set(Box);
  clerks = this.set(Clerk);
}

function storing(way: 'inline' | 'table' | 'json'): new (options: DbContextOptions) => Shops {
  return class extends Shops {
    protected override onModelCreating(model: ModelBuilder): void {
      const office = model.entity(Shop).ownsOne('office');
      const lists = [model.entity(Shop).ownsMany('branches'), model.entity(Chain).ownsMany('branches')];
      if (way === 'table') office.toTable('offices');
      if (way === 'json') for (const owned of [office, ...lists]) owned.toJson();
      else lists.forEach((owned, at) => void owned.toTable(`branches${at}`));
    }
  };
}

describe.each(['inline', 'table', 'json'] as const)('owned values stored as %s', (way) => {
  const { open } = useDatabase(storing(way));
  const floors = ({ branches }: { branches: Address[] }) => branches.map(({ floor }) => floor);

  async function elsewhere(edit: (shop: Shop, chain: Chain) => unknown) {
    const db = open();
    edit((await db.shops.find(1))!, (await db.chains.find(1))!);
    await db.saveChanges();
  }

  beforeEach(async () => {
    const db = open();
    const branches = () => [1, 2].map((floor) => ({ floor }));
    db.shops.add({ office: { street: 'a', floor: 1 }, branches: branches() });
    db.chains.add({ branches: branches() });
    await db.saveChanges();
  });

  test.each(['retry', 'lock'])('can be edited through references that were taken before a %s', async (kind) => {
    const db = open();
    const shop = (await db.shops.find(1))!;
    const held = [shop.office!, ...shop.branches];
    let isFirst = true;
    const work = async () => {
      if (isFirst)
        await elsewhere(({ office, branches }) => [office!, branches[0]!].map((each) => (each.floor! += 10)));
      if (kind === 'lock') await db.shops.forUpdate().single();
      for (const address of held) address.floor!++;
      if (kind === 'lock' || !isFirst) return db.saveChanges();
      isFirst = false;
      return sql`do $$ begin raise using errcode = '40001'; end $$`.execute(db.kysely);
    };
    await db.transaction(work, { retry: kind === 'retry' });
    const stored = await open().shops.single();
    expect([stored.office?.floor, floors(stored)]).toEqual([12, [12, 3]]);
  });

  test("that two owners share do not carry one owner's refresh to the other", async () => {
    const db = open();
    const shop = (await db.shops.find(1))!;
    const twin = db.shops.add({ office: shop.office });
    await db.saveChanges();
    await elsewhere(({ office }) => (office!.floor = 7));
    await db.transaction(() => db.shops.where({ id: 1 }).forUpdate().single());
    expect([shop.office?.floor, twin.office?.floor, await db.saveChanges()]).toEqual([7, 1, 0]);
  });

  test('are replaced whole on an attached stub, and cleared by an upsert', async () => {
    const db = open();
    db.shops.attach({ id: 1 }).office = Object.assign(new Address(), { street: 'z' });
    await db.saveChanges();
    expect((await open().shops.single()).office).toEqual({ street: 'z' });
    await open().shops.upsert({ id: 1, office: null });
    const stored = await open().shops.single();
    expect([stored.office, floors(stored)]).toEqual([undefined, [1, 2]]);
  });

  test('are never stored in part, after another writer has cleared them', async () => {
    const db = open();
    (await db.shops.find(1))!.office!.floor = 5;
    await elsewhere((shop) => (shop.office = null));
    const outcome = await db.saveChanges().then(
      async () => (await open().shops.single()).office,
      ({ name }) => name,
    );
    expect(outcome).toEqual(way === 'json' ? { street: 'a', floor: 5 } : 'ConcurrencyError');
  });

  test.each([
    ['theirs', [2]],
    ['ours', [5, 2]],
  ])('come out of a conflict as %s', async (winner, expected) => {
    const db = open();
    (await db.chains.find(1))!.branches[0]!.floor = 5;
    await elsewhere((_, chain) => chain.branches.shift());
    for (const entry of (await failureOf(db.saveChanges())).entries) {
      const stored = await entry.getDatabaseValues();
      if (winner === 'theirs') await entry.reload();
      else if (stored) entry.originalValues.setValues(stored);
      else entry.state = EntityState.Detached;
    }
    await db.saveChanges();
    expect(floors(await open().chains.single())).toEqual(expected);
  });
});

describe('removing a parent', () => {
  const { open, rows } = useDatabase(storing('inline'));

  beforeEach(async () => {
    const db = open();
    db.boxes.add({ shelf: { shop: { clerks: [{}] } } });
    db.shops.add({});
    await db.saveChanges();
  });

  test.each(['shelves', 'clerks'] as const)('does not touch the %s that another writer has moved', async (children) => {
    const db = open();
    const shop = await db.shops.include('shelves').include('clerks').orderBy('id').first();
    await rows(`update ${children} set "shopId" = 2`);
    db.remove(shop);
    const { entries } = await failureOf(db.saveChanges());
    for (const entry of entries) await entry.reload();
    await db.saveChanges();
    expect([await rows('select id from shops'), await rows(`select "shopId" from ${children}`)]).toEqual([
      [[2]],
      [[2]],
    ]);
  });

  test('waits for a grandchild to be moved to a new child of another', async () => {
    const db = open();
    (await db.boxes.single()).shelf = Object.assign(new Shelf(), { shopId: 2 });
    await rows('delete from clerks');
    db.remove((await db.shops.find(1))!);
    await db.saveChanges();
    expect(await rows('select "shelfId" from boxes')).toEqual([[2]]);
  });
});
