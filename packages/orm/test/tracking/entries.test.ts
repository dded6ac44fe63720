import { EntityState, TrackingError } from 'keelson';
import { useDatabase } from '../support/database';
import { Boat, Harbour, launch, Sail } from '../support/harbour';

const { open, rows, sent } = useDatabase(Harbour);

test('an entry follows its entity through every state', async () => {
  const db = open();
  const boat = Object.assign(new Boat(), { name: 'Tern' });
  const entry = db.entry(boat);
  const states = [entry.state];
  const rename = () => Object.assign(boat, { name: 'Gull' });
  for (const step of [
    () => db.add(boat),
    () => db.saveChanges(),
    rename,
    () => db.remove(boat),
    () => db.saveChanges(),
  ]) {
    await step();
    states.push(entry.state);
  }
  expect(states).toEqual(['Detached', 'Added', 'Unchanged', 'Modified', 'Deleted', 'Detached']);
});

test('an update writes only the changed columns, and original values are known', async () => {
  const db = open();
  const { tern } = await launch(db);
  await rows(`update boats set name = 'Other' where id = 1`);
  tern.length = 9;
  const { originalValue, currentValue, isModified } = db.entry(tern).property((b) => b.length);
  expect([originalValue, currentValue, isModified]).toEqual([null, 9, true]);
  await db.saveChanges();
  expect(await rows('select name, length from boats where id = 1')).toEqual([['Other', 9]]);
  db.entry(tern).property('name').isModified = true;
  await db.saveChanges();
  expect(await rows('select name from boats where id = 1')).toEqual([['Tern']]);
  expect(() => db.entry(tern).property('nmae')).toThrow(/Did you mean 'name'/);
});

test('a changed key is refused, and so is a second instance with a key', async () => {
  const db = open();
  const { tern } = await launch(db);
  expect(() => db.boats.attach({ id: tern.id })).toThrow(/same key \(Boat.id\)/);
  expect(() => db.boats.add({ id: tern.id, name: 'Twin' })).toThrow(TrackingError);
  expect(db.changeTracker.hasChanges()).toBe(false);
  tern.id = 7;
  await expect(db.saveChanges()).rejects.toThrow(/Boat.id is part of a key/);
});

test('Unchanged and reload drop pending changes, and reload detaches an entity whose row is gone', async () => {
  const db = open();
  const { tern, gull, main, jib } = await launch(db);
  Object.assign(main, { area: 11, boat: gull });
  db.entry(main).state = EntityState.Unchanged;
  expect([main.area, main.boat, gull.sails.length]).toEqual([10, tern, 1]);
  await rows('update sails set area = 12, "boatId" = 2 where area = 10');
  await rows('delete from sails where area = 20');
  await db.entry(main).reload();
  await db.entry(jib).reload();
  expect([main.area, main.boat, tern.sails, db.entry(jib).state]).toEqual([12, gull, [], 'Detached']);
  expect(await db.saveChanges()).toBe(0);
});

test('navigations load on request', async () => {
  await launch(open());
  const db = open();
  const sail = (await db.sails.find(1))!;
  await db
    .entry(sail)
    .reference((s) => s.boat)
    .load();
  const sails = db.entry(sail.boat).collection((b) => b.sails);
  expect([sails.isLoaded, await sails.query().count()]).toEqual([false, 2]);
  await sails.load();
  expect([sails.isLoaded, sail.boat.sails.map((s) => s.area)]).toEqual([true, [10, 20]]);
});

test('a detached entity is no longer saved, and is not found again', async () => {
  const db = open();
  const { main } = await launch(db);
  main.area = 99;
  db.entry(main).state = EntityState.Detached;
  expect(await db.saveChanges()).toBe(0);
  db.changeTracker.clear();
  expect(db.changeTracker.entries()).toEqual([]);
});

test('attach takes a graph as stored, update as changed, and both add what has no key', async () => {
  await launch(open());
  await rows(`insert into tags (label) values ('old')`);
  let db = open();
  db.boats.attach({ id: 1, name: 'Ignored', sails: [{ id: 1, area: 0 }, { area: 40 }] });
  expect(await db.saveChanges()).toBe(1);
  for (const area of [31, 32]) {
    db = open();
    db.boats.update({ id: 2, name: 'Skua', sails: [{ id: 3, area }], tags: [{ id: 1, label: 'new' }] });
    await db.saveChanges();
  }
  db.sails.remove({ id: 2 });
  await db.saveChanges();
  expect(await rows('select name, area from sails join boats b on b.id = "boatId" order by area')).toEqual([
    ['Tern', 10],
    ['Skua', 32],
    ['Tern', 40],
  ]);
  expect(await rows('select * from "BoatTag"')).toEqual([[2, 1]]);
  expect(() => db.sails.remove({ id: undefined })).toThrow(/has no key. Set Sail.id/);
});

test('plain objects become instances, unknown keys are errors, and __proto__ does no harm', async () => {
  const db = open();
  const input = { name: 'Tern', sails: [{ area: 1 }] };
  expect(db.boats.add(input).sails[0]).toBeInstanceOf(Sail);
  expect(input).toEqual({ name: 'Tern', sails: [{ area: 1 }] });
  expect(() => db.boats.add({ name: 'Gull', sails: [{ aera: 1 }] } as never)).toThrow(
    /Sail has no member "aera". Did you mean 'area'/,
  );
  for (const key of ['__proto__', 'constructor']) {
    expect(() => db.boats.add(JSON.parse(`{"name":"Skua","${key}":{"polluted":1}}`))).toThrow(TrackingError);
  }
  expect('polluted' in new Boat()).toBe(false);
  expect(await db.saveChanges()).toBe(2);
  expect(sent()).toHaveLength(2);
});

test('setValues skips what a plain object leaves undefined, and stores its nulls', async () => {
  const db = open();
  const boat = db.boats.add({ name: 'Tern', length: 9 });
  await db.saveChanges();
  db.entry(boat).currentValues.setValues({ name: 'Gull', length: undefined });
  await db.saveChanges();
  expect(await rows('select name, length from boats')).toEqual([['Gull', 9]]);
  db.entry(boat).currentValues.setValues({ length: null });
  await db.saveChanges();
  expect(await rows('select name, length from boats')).toEqual([['Gull', null]]);
});

test('attachRange tracks detached entities as unchanged, and updateRange writes them', async () => {
  const { tern, gull } = await launch(open());
  const renamed = () => [tern, gull].map(({ id }) => Object.assign(new Boat(), { id, name: `Boat ${id}` }));
  for (const on of [(db) => db, (db) => db.boats]) {
    const [attaching, updating] = [open(), open()];
    const attached = on(attaching).attachRange(renamed());
    expect(attached.map((boat) => attaching.entry(boat).state)).toEqual(['Unchanged', 'Unchanged']);
    on(updating).updateRange(renamed());
    expect(await updating.saveChanges()).toBe(2);
  }
  expect(await rows('select name from boats order by id')).toEqual([['Boat 1'], ['Boat 2']]);
});

test('toObject gives an untracked instance with the original values', async () => {
  const db = open();
  const { tern } = await launch(db);
  tern.name = 'Other';
  const original = db.entry(tern).originalValues.toObject();
  expect(original).toBeInstanceOf(Boat);
  expect([original.name, db.entry(original).state]).toEqual(['Tern', 'Detached']);
});
