import { ContextDisposedError, DbContext, TrackingError } from 'keelson';
import { createTestDatabase } from 'keelson/testing';
import { useDatabase } from '../support/database';
import { Boat, Harbour, launch, Sail } from '../support/harbour';

const { open, rows, sent } = useDatabase(Harbour);

test('a model is built once for each context class, from its fields, without a connection', () => {
  const [a, b] = [new Harbour({ connection: 'pglite:memory' }), new Harbour()];
  expect(a.model).toBe(b.model);
  expect(a.model.findEntityType(Boat)?.table?.name).toBe('boats');
  class Renamed extends Harbour {}
  expect(new Renamed().model).not.toBe(a.model);
});

test('a context has no fields but the sets', () => {
  expect(Object.keys(open())).toEqual(['boats', 'sails', 'sailors', 'tags', 'surveys']);
  expect(Object.keys(new DbContext())).toEqual([]);
});

test('set() is also an accessor, and find gives a tracked entity without a query', async () => {
  const db = open();
  const boat = db.set(Boat).add({ name: 'Tern' });
  expect(db.boats.local).toEqual([boat]);
  await db.saveChanges();
  sent();
  expect(await db.boats.find(boat.id)).toBe(boat);
  expect(sent()).toEqual([]);
  expect(await open().boats.find(boat.id, { timeout: 5000 })).toMatchObject({ name: 'Tern' });
  expect(await db.boats.find(99)).toBeNull();
});

test('the context takes instances of any of its classes, but no plain object and no stranger', async () => {
  const db = open();
  const boat = Object.assign(new Boat(), { name: 'Tern' });
  db.addRange([boat, Object.assign(new Sail(), { area: 3, boat })]);
  expect(() => db.add({ name: 'Gull' })).toThrow(/cannot tell the class/);
  expect(() => db.add(new (class Dinghy extends Boat {})())).toThrow(/Dinghy is not an entity class/);
  expect(() => db.boats.add([] as never)).toThrow(TrackingError);
  expect(await db.saveChanges()).toBe(2);
  expect(await rows('select area, "boatId" from sails')).toEqual([[3, boat.id]]);
});

test('a disposed context refuses work', async () => {
  const db = open();
  await db[Symbol.asyncDispose]();
  await db.dispose();
  expect(() => db.boats.add({ name: 'Tern' })).toThrow(ContextDisposedError);
  await expect(db.saveChanges()).rejects.toThrow(ContextDisposedError);
});

test('what a context has read outlives it, whole', async () => {
  await launch(open());
  const db = open();
  const boats = await db.boats.orderBy('id').include('sails').toArray();
  const entries = db.changeTracker.entries(Boat);
  await db.dispose();
  expect(boats.map(({ sails }) => sails.map(({ area }) => area))).toEqual([[10, 20], [30]]);
  expect(entries.map(({ entity }) => entity)).toEqual(boats);
  expect(entries[0]!.property('name').originalValue).toBe('Tern');
});

test('a save that is running when its context is disposed still hands on its keys', async () => {
  const db = open();
  const boat = db.boats.add({ name: 'Tern' });
  const saving = db.saveChanges();
  const sail = db.sails.add({ area: 3, boatId: 1 });
  await Promise.all([db.dispose(), saving]);
  expect(boat.sails).toEqual([sail]);
});

test('ensureDeleted drops the database, and says whether there was one', async () => {
  await using database = await createTestDatabase();
  const db = new Harbour({ connection: database.url });
  await db.database.ensureCreated();
  expect([await db.database.ensureDeleted(), await db.database.ensureDeleted()]).toEqual([true, false]);
  expect(await rows(`select from pg_database where datname = '${database.name}'`)).toEqual([]);
});
