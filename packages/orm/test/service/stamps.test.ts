import {
  Column,
  ConcurrencyCheck,
  ConcurrencyError,
  type ConventionsBuilder,
  CreatedAt,
  DbContext,
  Index,
  Key,
  type ModelBuilder,
  Precision,
  UpdatedAt,
} from '@keelson/orm';
import { failureOf, useDatabase } from '../support/database';

@Index('name', { unique: true })
class Note {
  @Key() id!: number;
  @Column() name!: string;
  @Column() text: string = '';
  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
}

class Memo {
  @Key() id!: number;
  @ConcurrencyCheck() revision: number = 1;
  @ConcurrencyCheck() @Precision(0) @UpdatedAt() updatedAt!: Date;
}

class Desk extends DbContext {
  notes = this.set(Note);
  memos = this.set(Memo);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useNaming('snake_case');
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Memo).property('born', Date).isCreatedAt();
  }
}

const { open, rows, sent } = useDatabase(Desk);
const longAgo = new Date('2001-01-01T00:00:00Z');
/** For each note, whether it was created and whether it was updated since long ago. */
const recent = () => rows(`select created_at > '2002-01-01', updated_at > '2002-01-01' from notes order by id`);

beforeEach(() =>
  rows(`insert into notes (name, text, created_at, updated_at) values ('old', '', '2001-01-01Z', '2001-01-01Z')`),
);

test('an insert sets both, and an update only the second', async () => {
  const db = open();
  const [old, fresh] = [await db.notes.single(), db.notes.add({ name: 'new' })];
  await db.saveChanges();
  expect([old.updatedAt, fresh.updatedAt]).toEqual([longAgo, fresh.createdAt]);
  old.text = 'edited';
  await db.saveChanges();
  expect(await rows('select created_at, updated_at from notes order by id')).toEqual([
    [longAgo, old.updatedAt],
    [fresh.createdAt, fresh.updatedAt],
  ]);
  expect(old.updatedAt > longAgo).toBe(true);
  expect(await db.saveChanges()).toBe(0);
});

test('a time that is given is kept', async () => {
  const db = open();
  db.notes.add({ name: 'imported', createdAt: longAgo, updatedAt: longAgo });
  (await db.notes.single()).updatedAt = new Date('2001-06-01T00:00:00Z');
  await db.saveChanges();
  expect(await recent()).toEqual([
    [false, false],
    [false, false],
  ]);
});

test('update() of an object that lacks the times, or has old ones, keeps the first and moves the second', async () => {
  for (const times of [{}, { createdAt: new Date(), updatedAt: longAgo }]) {
    await rows(`update notes set updated_at = '2001-01-01Z'`);
    const db = open();
    db.notes.update({ id: 1, name: 'old', ...times });
    await db.saveChanges();
    expect(await recent()).toEqual([[false, true]]);
  }
});

test('a save that fails or is rolled back leaves the times as they were', async () => {
  const db = open();
  const twin = db.notes.add({ name: 'old' });
  await failureOf(db.saveChanges());
  expect(twin.createdAt).toBeUndefined();
  twin.name = 'other';
  await failureOf(db.transaction(() => db.saveChanges().then(() => Promise.reject(new Error('no')))));
  expect(twin.updatedAt).toBeUndefined();
});

test('an upsert keeps the time at which a stored row was created', async () => {
  const [old, fresh] = await open().notes.upsert([{ name: 'old', text: 'x' }, { name: 'new' }], { on: 'name' });
  expect([old?.createdAt, fresh?.createdAt]).toEqual([longAgo, fresh?.updatedAt]);
  expect(await recent()).toEqual([
    [false, true],
    [true, true],
  ]);
});

test('an upsert that skips a row leaves its times, and gives them', async () => {
  const old = await open().notes.upsert({ name: 'old', text: 'x' }, { on: 'name', onConflict: 'ignore' });
  expect([old.createdAt, old.updatedAt]).toEqual([longAgo, longAgo]);
  expect(await recent()).toEqual([[false, false]]);
});

test('executeUpdate moves the time, and stays one statement', async () => {
  await open()
    .notes.where({ id: 1 })
    .executeUpdate((n) => ({ text: n.name }));
  expect(sent()).toHaveLength(1);
  expect(await recent()).toEqual([[false, true]]);
});

test('executeInsert sets both', async () => {
  await open().notes.executeInsert([{ name: 'copied' }]);
  expect((await recent())[1]).toEqual([true, true]);
});

test('touch moves the time, even within the second that its column counts in, and no token that the application keeps', async () => {
  const [first, second] = [open(), open()];
  const memo = first.memos.add({});
  await first.saveChanges();
  const { updatedAt } = memo;
  second.entry(await second.memos.single()).touch();
  first.entry(memo).touch();
  expect(await first.saveChanges()).toBe(1);
  expect([memo.revision, memo.updatedAt > updatedAt]).toEqual([1, true]);
  expect(await first.saveChanges()).toBe(0);
  expect(await failureOf(second.saveChanges())).toBeInstanceOf(ConcurrencyError);
  expect(await rows('select revision, born is not null from memos')).toEqual([[1, true]]);
});
