import { Column, DbContext, EntityState, Key, type ModelBuilder, Navigation, Optional, Owned, type Ref } from 'keelson';
import { failureOf, useDatabase } from '../support/database';

const NO_SAILS: Sail[] = [];

class Port {
  @Key() id!: number;
}
@Owned()
class Mooring {
  pier = '';
  @Navigation(() => Port) port!: Port;
}
class Boat {
  @Key() id!: number;
  name = '';
  @Navigation(() => [Sail]) sails: Sail[] = [];
  @Optional() @Navigation(() => Licence) licence?: Ref<Licence>;
  @Optional() @Navigation(() => Port) home?: Port | null;
  @Optional({ empty: null }) @Navigation(() => Port) lastSeenIn: Port | null = null;
  @Optional() @Navigation(() => Mooring) mooring?: Mooring;
}
class Dinghy extends Boat {
  override sails = NO_SAILS;
}
class Sail {
  @Key() id!: number;
  area = 0;
  @Column() boatId!: number;
  @Navigation(() => Boat) boat!: Ref<Boat>;
  @Navigation(() => [Batten]) battens: Batten[] = [];
}
class Batten {
  @Key() id!: number;
  @Navigation(() => Sail) sail!: Ref<Sail>;
}
class Licence {
  @Key() id!: number;
  isRevoked = false;
  @Column() boatId!: number;
  @Navigation(() => Boat) boat!: Ref<Boat>;
}
class Fleet extends DbContext {
  boats = this.set(Boat);
  dinghies = this.set(Dinghy);
  sails = this.set(Sail);
  licences = this.set(Licence);
  ports = this.set(Port);
  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Licence).hasIndex('boatId').isUnique().hasFilter('not "isRevoked"');
  }
}

const { open, rows } = useDatabase(Fleet);
const sails = () => rows('select id, "boatId" from sails order by id');

beforeEach(async () => {
  const db = open();
  const port = db.ports.add({});
  db.boats.add({ sails: [{ area: 1, battens: [{}] }, { area: 2 }], home: port, lastSeenIn: port, mooring: { port } });
  db.boats.add({});
  await db.saveChanges();
});

async function withSails() {
  const db = open();
  const [first, second] = await db.boats.include('sails').orderBy('id').toArray();
  return { db, first: first!, second: second! };
}

describe('a one-to-one whose rows meet through soft delete', () => {
  beforeEach(() => rows(`insert into licences ("isRevoked", "boatId") values (true, 1), (false, 1)`));

  test('orphans neither when they are read, attached or reloaded', async () => {
    const db = open();
    await db.boats.find(1);
    await db.licences.find(2);
    await db.entry(db.licences.attach({ id: 1, boatId: 1, isRevoked: true })).reload();
    expect(await db.saveChanges()).toBe(0);
  });

  test('shows the one that was included', async () => {
    const db = open();
    await db.licences.find(1);
    await rows('delete from licences where id = 1');
    expect((await db.boats.where({ id: 1 }).include('licence').single()).licence?.id).toBe(2);
    expect(await db.saveChanges()).toBe(0);
  });

  test('keeps the revoked one when another is added', async () => {
    const db = open();
    await db.boats.find(1);
    for (const licence of await db.licences.toArray()) licence.isRevoked = true;
    await db.saveChanges();
    db.licences.add({ boatId: 1 });
    await db.saveChanges();
    expect(await rows('select id from licences order by id')).toEqual([[1], [2], [3]]);
  });
});

describe('an array that two parents hold', () => {
  test.each(['add', 'save'])('moves its children, when %s finds it', async (finder) => {
    const { db, first, second } = await withSails();
    const taker = finder === 'add' ? new Boat() : second;
    taker.sails = first.sails;
    taker.sails.push(Object.assign(new Sail(), { area: 3 }));
    if (finder === 'add') db.add(taker);
    await db.saveChanges();
    expect(await sails()).toEqual([1, 2, 3].map((id) => [id, taker.id]));
    expect([first.sails.length, taker.sails.length]).toEqual([0, 3]);
  });

  test('gives neither the children that are loaded or added for the other', async () => {
    const db = open();
    const [first, second] = await db.boats.orderBy('id').toArray();
    first!.sails = second!.sails = [];
    await db.sails.toArray();
    const none: Sail[] = [];
    const [third] = db.addRange([0, 1].map(() => Object.assign(new Boat(), { sails: none })));
    db.sails.add({ boat: third });
    await db.saveChanges();
    expect(await sails()).toEqual([
      [1, 1],
      [2, 1],
      [3, 3],
    ]);
  });

  test('may come from a constructor', async () => {
    await rows(`update boats set discriminator = 'Dinghy'`);
    const { db, second } = await withSails();
    expect(second.sails).toEqual([]);
    expect(await db.saveChanges()).toBe(0);
  });
});

test('a collection that was set to undefined loses nothing by being loaded again', async () => {
  const { db, first } = await withSails();
  first.sails = undefined as never;
  await db.boats.include('sails').toArray();
  expect(first.sails).toHaveLength(2);
  expect(await db.saveChanges()).toBe(0);
});

test('an entity that was added and removed again takes nothing from the row that has its key', async () => {
  const db = open();
  await db.sails.find(1);
  db.remove(db.boats.add({ id: 1 }));
  await db.sails.toArray();
  expect(await db.saveChanges()).toBe(0);
  expect(await sails()).toHaveLength(2);
});

test('a filtered include does not count as loaded, and a sorted one does', async () => {
  const db = open();
  const boat = await db.boats.include('sails', (all) => all.where((s) => s.area.eq(1))).first();
  expect(db.entry(boat).collection('sails').isLoaded).toBe(false);
  await db.boats.include('sails', (all) => all.orderByDescending('area')).toArray();
  expect(db.entry(boat).collection('sails').isLoaded).toBe(true);
});

test.each([
  ['keeps the children that it does not mention', {}, 1],
  ['loses those that it says it has not', { battens: [] }, 0],
])('a copy in the place of a child updates its row, and %s', async (_, more, battens) => {
  const db = open();
  const boat = await db.boats.include('sails').thenInclude('battens').first();
  const old = boat.sails[0]!;
  boat.sails = [{ id: 1, area: 9, ...more }, { area: 5 }] as Sail[];
  await db.saveChanges();
  expect(await rows('select id, area from sails order by id')).toEqual([
    [1, 9],
    [3, 5],
  ]);
  expect(await rows('select id from "Batten"')).toHaveLength(battens);
  expect([db.entry(old).state, await db.sails.find(1)]).toEqual([EntityState.Detached, boat.sails[0]]);
});

describe('null in a reference that was not loaded', () => {
  const keys = () => rows('select "homeId", "lastSeenInId" from boats where id = 1');

  test('clears its key, also when the principal is read before the save', async () => {
    const db = open();
    (await db.boats.find(1))!.home = null;
    await db.ports.toArray();
    await db.saveChanges();
    expect(await keys()).toEqual([[null, 1]]);
  });

  test('clears a key that is not known', async () => {
    const db = open();
    db.boats.attach({ id: 1 }).home = null;
    await db.saveChanges();
    expect(await keys()).toEqual([[null, 1]]);
  });

  test('is no edit where the constructor put it, but is one in a plain object', async () => {
    const [first, second] = [open(), open()];
    first.update(
      await first.boats
        .asNoTracking()
        .include((b) => b.mooring!.port)
        .first(),
    );
    await first.saveChanges();
    expect(await keys()).toEqual([[1, 1]]);
    second.boats.update({ id: 1, lastSeenIn: null });
    await second.saveChanges();
    expect(await keys()).toEqual([[1, null]]);
  });
});

describe('an owned value with a reference', () => {
  test.each([false, true])('takes its shadow key with it, and not its owner (loaded: %s)', async (isLoaded) => {
    const db = open();
    if (isLoaded) await db.ports.toArray();
    (await db.boats.find(1))!.mooring = undefined;
    await db.saveChanges();
    expect(await rows('select mooring_pier, "mooring_portId" from boats where id = 1')).toEqual([[null, null]]);
  });

  test('is refused without a required one', async () => {
    const db = open();
    await db.ports.toArray();
    (await db.boats.find(1))!.mooring = new Mooring();
    expect((await failureOf(db.saveChanges())).name).toBe('ValidationError');
  });
});
