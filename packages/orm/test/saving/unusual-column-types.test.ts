import { Column, CreatedAt, DbContext, type ModelBuilder, Navigation, Optional, ValidationError } from 'keelson';
import { failureOf, useDatabase } from '../support/database';

class Item {
  @Column() id!: number;
  @Column() @Optional() shelfId?: number;
  @Column({ type: 'price' }) @Optional() price?: string;
  @Column({ type: 'seconds' }) @Optional() seenAt?: Date;
  @Column({ type: 'pair' }) @Optional() pair?: string;
  @Column({ type: 'code' }) @Optional() code?: string;
  @Column({ type: 'time(0)' }) @Optional() opensAt?: string;
  @Column({ type: 'name' }) @Optional() label?: string;
  sizes?: number[];
  costs?: string[];
  areas?: string[];
}

class Shelf {
  @Column() id!: number;
  @CreatedAt() @Column({ type: 'seconds' }) builtAt!: Date;
  @Navigation(() => [Item]) items: Item[] = [];
}

class Store extends DbContext {
  shelves = this.set(Shelf);
  items = this.set(Item);

  protected override onModelCreating(model: ModelBuilder): void {
    model.hasDomain('cents', 'numeric(5,2)').hasDomain('price', 'cents');
    model.hasDomain('seconds', 'timestamptz(0)').hasDomain('sizes', 'integer[]');
    model.hasSqlObject({
      type: 'type',
      name: 'pair',
      create: 'create type pair as (a int, b text)',
      drop: 'drop type pair',
    });
    // To Keelson, this is a type like any other that it does not know.
    model.hasSqlObject({
      type: 'domain',
      name: 'code',
      create: 'create domain code as varchar(2)',
      drop: 'drop domain code',
    });
    const item = model.entity(Item);
    item.property('sizes', [Number]).hasColumnType('sizes').isRequired(false);
    item.property('areas', [String]).hasColumnType('box[]').hasDefaultValue(['(1,1),(0,0)', '(3,3),(0,0)']);
    item.property('costs', [String]).hasColumnType('cents[]').isRequired(false);
  }
}

const database = useDatabase(Store);

const save = (db: Store, rows: Partial<Item>[]) => {
  db.items.addRange(rows);
  return db.saveChanges();
};

describe.each<[string, (db: Store, row: Partial<Item>) => Promise<unknown>]>([
  ['a save of one', (db, row) => save(db, [row])],
  ['a save of two', (db, row) => save(db, [row, { ...row }])],
  ['an upsert', (db, row) => db.items.upsert([1, 2].map((id) => ({ id, ...row })))],
  ['an import', (db, row) => db.items.executeInsert([row, row])],
])('in %s', (_, write) => {
  test('values that fit are stored as they are', async () => {
    const row = {
      price: '2.35',
      seenAt: new Date(5000),
      pair: '(1,"a, ""b""")',
      code: 'ab',
      opensAt: '09:30:00',
      label: 'x'.repeat(63),
      sizes: [1, 2],
      costs: ['1.10', '2.00'],
      areas: ['(1,1),(0,0)', '(2,2),(0,0)'],
    };
    await write(database.open(), row);
    expect(await database.open().items.first()).toMatchObject(row);
  });

  test.each<Partial<Item>>([
    { price: '2.345' },
    { costs: ['2.345'] },
    { seenAt: new Date(5500) },
    { opensAt: '09:30:00.5' },
    { label: 'é'.repeat(32) },
  ])('%j, which would be rounded or cut, is refused', async (row) => {
    expect(await failureOf(write(database.open(), row))).toBeInstanceOf(ValidationError);
  });

  test('text is not cut to the length of a domain that was not declared as one', async () => {
    await expect(write(database.open(), { code: 'abc' })).rejects.toThrow(/too long/);
  });
});

test('composites are changed in a batch, and read alike when nested, whichever of their fields are null', async () => {
  const db = database.open();
  const pairs = ['(,)', '(1,)', undefined];
  const { items } = db.shelves.add({ items: pairs.map(() => ({ pair: '(0,x)' })) });
  await db.saveChanges();
  for (const [at, item] of items.entries()) item.pair = pairs[at];
  await db.saveChanges();
  const shelves = database.open().shelves.asNoTracking().include('items');
  for (const query of [shelves, shelves.asSingleQuery()]) {
    expect((await query.single()).items.map(({ pair }) => pair ?? undefined)).toEqual(pairs);
  }
});

test('a timestamp that Keelson keeps has the digits of its domain', async () => {
  const db = database.open();
  const shelf = db.shelves.add({});
  await db.saveChanges();
  expect(await database.rows('select "builtAt" from shelves')).toEqual([[shelf.builtAt]]);
});
