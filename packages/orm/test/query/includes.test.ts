import type { Query } from 'keelson';
import { collect, idsOf, useDatabase } from './harness';
import { Boat, Marina, marinaRows, Sail } from './marina';

const t = useDatabase(Marina, marinaRows);
type Mode = <T>(query: Query<T>) => Query<T>;

describe.each<[string, Mode]>([
  ['tracked and split', (query) => query],
  ['tracked and single', (query) => query.asSingleQuery()],
  ['untracked and split', (query) => query.asNoTracking().asSplitQuery()],
  ['untracked and single', (query) => query.asNoTracking().asSingleQuery()],
])('an include, %s,', (_name, mode) => {
  test('loads references, collections and many-to-manys', async () => {
    const query = t.db.boats
      .include((b) => b.harbour)
      .include((b) => b.sails)
      .include((b) => b.crew);
    const boats = await mode(query.orderBy('id')).toArray();
    expect(boats.map((b) => [b.harbour?.name, idsOf(b.sails), idsOf(b.crew), b.isAfloat])).toEqual([
      ['Oban', [1, 2, 3], [1, 2, 3], true],
      ['Oban', [4], [2], false],
      ['Wick', [5], [], true],
      [undefined, [], [], false],
    ]);
    expect(boats[0]?.sails[0]).toBeInstanceOf(Sail);
  });

  test('goes on with thenInclude, or along a path', async () => {
    const chained = t.db.harbours
      .include((h) => h.boats)
      .thenInclude((b) => b.crew)
      .thenInclude((s) => s.mentor);
    for (const query of [chained, t.open().harbours.include('boats.crew.mentor')] as Query<any>[]) {
      const oban = await mode(query).first();
      expect(oban.boats.map((b: Boat) => b.crew.map((s) => s.mentor?.name))).toEqual([
        [undefined, 'Ann', 'Bo'],
        ['Ann'],
      ]);
    }
  });

  test('filters, sorts and pages for each parent', async () => {
    const query = t.db.boats.include(
      (b) => b.sails,
      (sails) =>
        sails
          .where((s) => s.area.gt(12))
          .orderBy((s) => s.area)
          .take(2),
    );
    const boats = await mode(query.orderBy('id')).toArray();
    expect(boats.map((b) => b.sails.map((s) => s.area))).toEqual([[20, 31], [40], [15], []]);
  });

  test('pages a many-to-many, and may look at its owner', async () => {
    const query = t.db.boats.include((b) =>
      b.crew
        .where((s) => s.id.gte(b.id))
        .orderByDescending((s) => s.name)
        .skip(1),
    );
    expect((await mode(query.orderBy('id')).toArray()).map((b) => idsOf(b.crew))).toEqual([[2, 1], [], [], []]);
  });

  test('lets take count parents, with ties in the order', async () => {
    const boats = await mode(
      t.db.boats
        .include((b) => b.sails)
        .orderBy('length')
        .skip(1)
        .take(1),
    ).toArray();
    expect(boats.map((b) => [b.id, idsOf(b.sails)])).toEqual([[1, [1, 2, 3]]]);
  });

  test('gives each of several rows the collection of a parent that they share', async () => {
    const sails = await mode(t.db.sails.include((s) => s.boat.crew).orderBy('id')).toArray();
    expect(sails.map((s) => s.boat.crew.length)).toEqual([3, 3, 3, 1, 0]);
  });

  test('does not double a collection on a second load', async () => {
    const query = mode(t.db.boats.include((b) => b.sails).include((b) => b.crew));
    await query.first();
    const boat = await query.first();
    expect([boat.sails.length, boat.crew.length]).toEqual([3, 3]);
    expect(await t.db.saveChanges()).toBe(0);
  });

  test('follows its entity into a projection', async () => {
    const row = await mode(t.db.boats.include((b) => b.sails).select((b) => ({ boat: b, n: b.id }))).first();
    expect(idsOf(row.boat.sails)).toEqual([1, 2, 3]);
  });
});

describe('includes', () => {
  const wide = (): Query<Boat> =>
    t.db.boats
      .include((b) => b.harbour)
      .include((b) => b.sails)
      .include((b) => b.crew);

  test('take one statement for each collection, however many parents there are', async () => {
    await wide().toArray();
    expect(t.sent).toHaveLength(3);
    expect(t.sent.join(';\n')).toBe(wide().toSql());
  });

  test('take one statement as a single query, and when there are no parents', async () => {
    await wide().asSingleQuery().toArray();
    await wide().take(0).toArray();
    expect(t.sent).toHaveLength(2);
  });

  test('do not run the query of the parents again', async () => {
    await wide().take(2).toArray();
    expect(t.sent.slice(1).join()).not.toContain('"boats"');
  });

  test('have no cycles when untracked', async () => {
    const boat = await t.db.boats
      .asNoTracking()
      .include((b) => b.sails)
      .thenInclude((s) => s.boat)
      .first();
    expect(JSON.parse(JSON.stringify(boat)).sails[0].boat).toMatchObject({ name: 'Tern', sails: [] });
  });

  test('sort children that were already tracked', async () => {
    await t.db.sails.toArray();
    const boat = await t.db.boats.include((b) => b.sails.orderBy((s) => s.area)).first();
    expect(idsOf(boat.sails)).toEqual([2, 3, 1]);
    expect(await t.db.saveChanges()).toBe(0);
  });

  test('refuse a column, and two filters on one navigation', async () => {
    await expect(t.db.boats.include('name').toArray()).rejects.toThrow(/Boat\.name is not one/);
    const twice = t.db.boats.include((b) => b.sails.take(1)).include((b) => b.sails.take(2));
    await expect(twice.toArray()).rejects.toThrow(/Boat\.sails is included twice/);
  });

  test('refuse a filter that looks further back than its owner', async () => {
    const query = t.db.sails.include((s) => s.boat.crew.where((c) => c.id.eq(s.id)));
    await expect(query.toArray()).rejects.toThrow(/Boat\.crew can use only/);
  });

  test('can be loaded later, or queried', async () => {
    const boat = await t.db.boats.first();
    expect(
      await t.db
        .entry(boat)
        .collection('sails')
        .query()
        .sum((s) => s.area),
    ).toBe(61);
    await t.db.entry(boat).collection('crew').load();
    await t.db.entry(boat).reference('harbour').load();
    expect([idsOf(boat.crew).sort(), boat.harbour?.name]).toEqual([[1, 2, 3], 'Oban']);
  });
});

describe('a stream', () => {
  test('gives untracked entities with their collections, batch by batch', async () => {
    const boats = await collect(
      t.db.boats
        .include((b) => b.sails)
        .orderBy('id')
        .stream({ batchSize: 3 }),
    );
    expect(boats.map((b) => b.sails.length)).toEqual([3, 1, 1, 0]);
    expect(boats[0]).toBeInstanceOf(Boat);
    expect(t.db.boats.local).toEqual([]);
  });

  test('tracks on request', async () => {
    await collect(t.db.boats.asTracking().stream());
    expect(t.db.boats.local).toHaveLength(4);
  });

  test('gives its connection back on break and on an error', async () => {
    for (let round = 0; round < 15; round++) {
      for await (const _ of t.db.boats.stream({ batchSize: 1 })) break;
      const failing = t.db.boats.select((b) => b.id.divide(b.id.subtract(2))).stream({ batchSize: 1 });
      await expect(collect(failing)).rejects.toThrow(/division by zero/);
    }
    expect(await t.db.boats.count()).toBe(4);
  });
});
