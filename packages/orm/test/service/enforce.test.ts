import {
  Column,
  ConcurrencyError,
  type ConventionsBuilder,
  DbContext,
  Key,
  type ModelBuilder,
  Navigation,
  Optional,
  ValidationError,
} from '@keelson/orm';
import { failureOf, useDatabase } from '../support/database';

class Plate {
  @Column() text!: string;
}

class Label {
  @Key() id!: number;
  @Column() orgId!: number;
}

class Shelf {
  @Key() id!: number;
  @Column() orgId!: number;
  @Column() code!: string;
  @Optional() note?: string;
  @Navigation(() => [Label]) labels: Label[] = [];
  @Navigation(() => [Plate]) plates: Plate[] = [];
}

/** It has no tenant of its own: its filter goes through its shelf. */
class Book {
  @Key() id!: number;
  @Column() isLocked: boolean = false;
  @Column() shelfId!: number;
  @Navigation(() => Shelf) shelf!: Shelf;
}

class Library extends DbContext {
  shelves = this.set(Shelf);
  books = this.set(Book);
  labels = this.set(Label);
  orgId = 1;

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useNaming('snake_case');
  }

  protected override onModelCreating(model: ModelBuilder): void {
    const enforce = { enforce: true };
    const shelf = model.entity(Shelf).hasQueryFilter('tenant', (s, db: Library) => s.orgId.eq(db.orgId), enforce);
    shelf.hasQueryFilter((s) => s.code.ne('unlisted'));
    shelf.hasIndex('code').isUnique();
    shelf.hasMany('labels').withMany();
    shelf.ownsMany((s) => s.plates);
    model.entity(Label).hasQueryFilter('tenant', (l, db: Library) => l.orgId.eq(db.orgId), enforce);
    model.entity(Book).hasQueryFilter((b, db: Library) => b.shelf.orgId.eq(db.orgId).and(b.isLocked.not()), enforce);
  }
}

const { open, rows, sent } = useDatabase(Library);

async function everything(): Promise<unknown[]> {
  const tables = (await rows(`select tablename from pg_tables where schemaname = 'public' order by 1`)).flat();
  return (await rows(tables.map((table) => `select t::text from ${table} t`).join(' union all '))).flat().sort();
}

// Shelf, book and label 1 are ours, and those with the key 2 are another tenant's.
beforeEach(async () => {
  for (const orgId of [1, 2]) {
    const db = Object.assign(open(), { orgId });
    db.books.add({ shelf: { code: `s${orgId}`, labels: [{}], plates: [{ text: 'brass' }] } });
    await db.saveChanges();
  }
  sent();
});

const theirs = (db: Library) => db.shelves.ignoreQueryFilters().include('labels').where({ id: 2 }).single();
const ours = (db: Library) => db.shelves.where({ id: 1 });

test.each<[string, (db: Library) => unknown]>([
  ['remove by key', (db) => db.shelves.remove({ id: 2 })],
  ['remove under a filter through a reference', (db) => db.books.remove({ id: 2 })],
  ['update that claims the row', (db) => db.shelves.update({ id: 2, orgId: 1, code: 'mine' })],
  ['a change to a row that was read past the filter', async (db) => Object.assign(await theirs(db), { note: 'x' })],
  ['a new owned value', (db) => db.shelves.attach({ id: 2 }).plates.push({ text: 'tin' })],
  ['a removed owned value', async (db) => (await theirs(db)).plates.pop()],
  ['a removed link', async (db) => (await theirs(db)).labels.pop()],
  ['replacing a row by one with its key', (db) => [db.shelves.remove({ id: 2 }), db.shelves.add({ id: 2, code: 'x' })]],
])('%s finds no row outside the filter', async (_, change) => {
  const [db, before] = [open(), await everything()];
  await change(db);
  expect(await failureOf(db.saveChanges())).toBeInstanceOf(ConcurrencyError);
  expect(await everything()).toEqual(before);
});

test.each<[string, (db: Library) => unknown]>([
  ['an insert', (db) => db.shelves.add({ orgId: 2, code: 'x' })],
  ['an insert that fails a further test', (db) => db.books.add({ shelfId: 1, isLocked: true })],
  ['a move', async (db) => Object.assign(await ours(db).single(), { orgId: 2 })],
  ['a foreign key', async (db) => Object.assign(await db.books.single(), { shelfId: 2 })],
  ['a link', async (db) => (await ours(db).single()).labels.push(db.labels.attach({ id: 2 }))],
  ['an upsert of a new row', (db) => db.shelves.upsert({ orgId: 2, code: 'x' }, { on: 'code' })],
  ['an upsert of a row without a key', (db) => db.books.upsert({ shelfId: 2 })],
  ['an upsert that moves', (db) => db.shelves.upsert({ id: 1, orgId: 2, code: 's1' })],
  [
    'an upsert that claims',
    (db) => db.shelves.upsert([{ code: 'x' }, { orgId: 1, code: 's2', note: 'x' }], { on: 'code' }),
  ],
  ['an upsert that would only read', (db) => db.shelves.upsert({ code: 's2' }, { on: 'code', onConflict: 'ignore' })],
  ['executeUpdate', (db) => ours(db).executeUpdate((s) => ({ orgId: s.orgId.add(1) }))],
  ['executeUpdate of a foreign key', (db) => db.books.where({ id: 1 }).executeUpdate({ shelfId: 2 })],
  ['executeInsert', (db) => db.shelves.executeInsert([{ code: 'x' }, { code: 'y', orgId: 2 }])],
  ['executeInsert of a foreign key', (db) => db.books.executeInsert([{ shelfId: 1 }, { shelfId: 2 }])],
])('%s cannot reach outside the filter', async (_, change) => {
  const [db, before] = [open(), await everything()];
  const error = await failureOf((async () => [await change(db), await db.saveChanges()])());
  expect(error).toBeInstanceOf(ValidationError);
  expect(error.failures).toMatchObject([{ rule: 'filter' }]);
  expect(await everything()).toEqual(before);
});

test('writes inside the filter work, get the tenant, and pay no heed to filters that are not enforced', async () => {
  const db = open();
  const shelf = db.shelves.add({ code: 'unlisted' });
  await db.saveChanges();
  expect([shelf.orgId, sent().length]).toEqual([1, 1]);
  (await db.books.single()).shelfId = shelf.id;
  shelf.note = 'kept';
  await db.saveChanges();
  await db.shelves.upsert([{ code: 's1', note: 'up' }, { code: 'fresh' }], { on: 'code' });
  expect(await db.books.executeUpdate({ shelfId: 1 }, { allRows: true })).toBe(0);
  expect(await rows('select code, note from shelves where org_id = 1 order by id')).toEqual([
    ['s1', 'up'],
    ['unlisted', 'kept'],
    ['fresh', null],
  ]);
});

test('executeInsert gets the tenant and still copies, and names the row that a filter refuses', async () => {
  const db = open();
  expect(await db.shelves.executeInsert([{ code: 'copied' }])).toBe(1);
  expect(sent().join()).toContain('copy ');
  const books = Array.from({ length: 10_000 }, (_, at) => ({ shelfId: 3, isLocked: at === 9000 }));
  expect(await failureOf(db.books.executeInsert(books))).toMatchObject({ rowIndex: 9000 });
  expect(await db.books.executeInsert(books.slice(0, 3))).toBe(3);
  expect(await db.books.count()).toBe(4);
});

test('an entry cannot read the values of a row outside the filter', async () => {
  const db = open();
  const stub = db.shelves.remove({ id: 2 });
  const { entries }: ConcurrencyError = await failureOf(db.saveChanges());
  expect(await entries[0]?.getDatabaseValues()).toBeNull();
  await db.entry(stub).reload();
  expect(stub.code).toBeUndefined();
});

test('a bulk write cannot ignore an enforced filter', async () => {
  const { shelves } = open();
  expect(await shelves.ignoreQueryFilters().executeUpdate({ note: 'x' }, { allRows: true })).toBe(1);
  await expect(shelves.ignoreQueryFilters('tenant').executeDelete({ allRows: true })).rejects.toThrow(/enforced/);
});

test('a row that leaves the filter while a save waits for it is not written', async () => {
  const db = open();
  db.books.remove({ id: 1 });
  await rows('begin');
  await rows('update books set is_locked = true where id = 1');
  const saving = failureOf(db.saveChanges());
  while ((await rows('select 1 from pg_locks where not granted')).length === 0);
  await rows('commit');
  expect(await saving).toBeInstanceOf(ConcurrencyError);
});

test('a refusal inside a transaction undoes only its own save', async () => {
  const db = open();
  await db.transaction(async () => {
    await ours(db).executeUpdate({ note: 'stays' });
    db.books.add({ shelfId: 1, isLocked: true });
    await failureOf(db.saveChanges());
  });
  expect(await rows('select note, (select count(*)::int from books) from shelves where id = 1')).toEqual([
    ['stays', 2],
  ]);
});
