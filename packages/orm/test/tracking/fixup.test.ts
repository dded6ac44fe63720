import { EntityState, toPlain } from 'keelson';
import { useDatabase } from '../support/database';
import { type Boat, Harbour, launch, Sail, Survey } from '../support/harbour';

const { open, rows, sent } = useDatabase(Harbour);
const sails = () => rows('select area, name from sails join boats b on b.id = "boatId" order by area');
const links = () => rows('select "boatsId", "tagsId" from "BoatTag" order by 1, 2');

const moves: Record<string, (sail: Sail, from: Boat, to: Boat) => unknown> = {
  reference: (sail, _, to) => Object.assign(sail, { boat: to }),
  'foreign key': (sail, _, to) => Object.assign(sail, { boatId: to.id }),
  'new collection': (sail, _, to) => to.sails.push(sail),
  'two collections': (_, from, to) => to.sails.push(from.sails.shift()!),
  'three handles': (sail, from, to) =>
    to.sails.push(Object.assign(from.sails.shift()!, { boat: to, boatId: to.id }), sail),
};

test.each(Object.keys(moves))('a child moves by its %s, and the other handles follow', async (handle) => {
  const db = open();
  const { tern, gull, main, jib } = await launch(db);
  moves[handle]!(main, tern, gull);
  expect(await db.saveChanges()).toBe(1);
  expect([main.boat, main.boatId, tern.sails, gull.sails.map((s) => s.area)]).toEqual([gull, gull.id, [jib], [30, 10]]);
  expect(await sails()).toEqual([
    [10, 'Gull'],
    [20, 'Tern'],
    [30, 'Gull'],
  ]);
});

test('moving a child never deletes it, though it was an orphan for a while or its parent was removed first', async () => {
  const db = open();
  const { tern, gull, main, jib } = await launch(db);
  tern.sails.shift();
  db.changeTracker.detectChanges();
  expect(db.entry(main).state).toBe(EntityState.Deleted);
  db.remove(tern);
  expect(db.entry(jib).state).toBe(EntityState.Deleted);
  gull.sails.push(main);
  db.boats.add({ name: 'Skua', sails: [jib] });
  await db.saveChanges();
  expect(await sails()).toEqual([
    [10, 'Gull'],
    [20, 'Skua'],
    [30, 'Gull'],
  ]);
});

test('where handles disagree, the reference beats the collection, which beats the key', async () => {
  const db = open();
  const { gull, main, jib } = await launch(db);
  const skua = db.boats.add({ name: 'Skua' });
  gull.sails.push(main);
  main.boat = skua;
  skua.sails.push(jib);
  jib.boatId = gull.id;
  await db.saveChanges();
  expect(gull.sails).toHaveLength(1);
  expect(await sails()).toEqual([
    [10, 'Skua'],
    [20, 'Skua'],
    [30, 'Gull'],
  ]);
});

test('a parent that was loaded without its children leaves them untouched', async () => {
  await launch(open());
  const db = open();
  const tern = await db.boats.where({ name: 'Tern' }).single();
  Object.assign(tern, { sails: [], length: 9 });
  expect(await db.saveChanges()).toBe(1);
  const other = open();
  other.boats.update({ id: tern.id, name: 'Tern', sails: [] });
  await other.saveChanges();
  expect(await sails()).toHaveLength(3);
});

test('entities that are read apart find each other, in either order, and keep pending changes', async () => {
  await launch(open());
  const db = open();
  const [main, jib] = await db.sails
    .orderBy((s) => s.area)
    .take(2)
    .toArray();
  jib!.boatId = 2;
  const [tern, gull] = await db.boats.orderBy((b) => b.id).toArray();
  await db.sails.toArray();
  await db.saveChanges();
  expect(main!.boat).toBe(tern);
  expect([tern!.sails, gull!.sails].map((list) => list.map((s) => s.area))).toEqual([[10], [30, 20]]);
});

test('many-to-many links are added and removed through either collection', async () => {
  const db = open();
  const { tern, gull } = await launch(db);
  const tag = db.tags.add({ label: 'fast', boats: [tern] });
  gull.tags.push(tag);
  tern.tags.includes(tag) || tern.tags.push(tag);
  await db.saveChanges();
  expect([await links(), tag.boats, tern.tags]).toEqual([
    [
      [1, 1],
      [2, 1],
    ],
    [tern, gull],
    [tag],
  ]);
  tag.boats.shift();
  await db.saveChanges();
  expect([await links(), tern.tags]).toEqual([[[2, 1]], []]);
  gull.tags = [];
  db.changeTracker.detectChanges();
  gull.tags.push(tag);
  expect(await db.saveChanges()).toBe(0);
  db.remove(tag);
  await db.saveChanges();
  expect([await links(), gull.tags]).toEqual([[], []]);
});

test('a one-to-one dependent that is replaced gives up its row', async () => {
  const db = open();
  const boat = db.boats.add({ name: 'Tern', survey: { grade: 'A' } });
  await db.saveChanges();
  const old = boat.survey!;
  boat.survey = Object.assign(new Survey(), { grade: 'B' });
  await db.saveChanges();
  expect(await rows('select id, grade from surveys')).toEqual([[boat.id, 'B']]);
  expect(db.entry(old).state).toBe(EntityState.Detached);
  expect(await db.surveys.find(boat.id)).toBe(boat.survey);
});

test('an entity that is added and removed again is never written', async () => {
  const db = open();
  const { tern } = await launch(db);
  const storm = Object.assign(new Sail(), { area: 5 });
  tern.sails.push(storm);
  db.remove(storm);
  db.remove(db.boats.add({ name: 'Skua', sails: [{ area: 6 }] }));
  sent();
  expect([await db.saveChanges(), await db.saveChanges(), sent(), tern.sails.length]).toEqual([0, 0, [], 2]);
});

test('entities stay plain, and toPlain leaves out the ways back', async () => {
  const { tern, main } = await launch(open());
  expect(Reflect.ownKeys(main)).toEqual(Reflect.ownKeys(new Sail()));
  expect(JSON.parse(JSON.stringify(toPlain(tern))).sails[0]).toEqual({ id: 1, area: 10, code: null, boatId: 1 });
});
