import { sql, subquery } from 'keelson';
import { idsOf, useDatabase } from './harness';
import { Harbour, Marina, marinaRows } from './marina';

const t = useDatabase(Marina, marinaRows);

describe('select', () => {
  test.each([
    ['asSingleQuery', 1],
    ['asSplitQuery', 4],
  ] as const)('makes nested objects, entities and collections, %s', async (mode, statements) => {
    const query = t.db.boats.orderBy('id').select((b) => ({
      about: { name: b.name, isLong: b.length.gt(10), pair: [b.id, 'x'] },
      harbour: b.harbour,
      sails: b.sails
        .orderByDescending((s) => s.area)
        .take(2)
        .select((s) => ({ area: s.area, of: b.name, big: s.area.gt(30) })),
      crew: b.crew.select((s) => s.pupils.select((p) => p.name)),
    }));
    const rows = await query[mode]().toArray();
    expect(rows[0]).toEqual({
      about: { name: 'Tern', isLong: false, pair: [1, 'x'] },
      harbour: expect.any(Harbour),
      sails: [
        { area: 31, of: 'Tern', big: true },
        { area: 20, of: 'Tern', big: false },
      ],
      crew: [['Bo', 'Di'], ['Cy'], []],
    });
    expect(rows[3]).toMatchObject({ harbour: null, sails: [], crew: [] });
    expect(rows[1]?.harbour).toBe(await t.db.harbours.find(1));
    expect(t.sent).toHaveLength(statements);
  });

  test('reads null as the member would hold it, and a test of null as false', async () => {
    const query = t.db.boats.where({ id: 4 }).select((b) => [b.nick, b.note, b.harbour.name, b.nick.gt('')]);
    expect(await query.single()).toStrictEqual([null, undefined, null, false]);
  });

  test('takes the sign off a number, and rounds it down and up', async () => {
    const query = t.db.boats.where({ id: 1 }).select((b) => {
      const negative = b.id.multiply(-5).divide(2);
      return [negative.abs(), negative.floor(), negative.ceil()];
    });
    expect(await query.single()).toEqual([2.5, -3, -2]);
  });

  test('takes the first of a collection', async () => {
    const query = t.db.boats.orderBy('id').select((b) => ({
      area: b.sails.orderBy((s) => s.area).firstOrNull().area,
      object: b.sails.select((s) => ({ id: s.id })).firstOrNull(),
    }));
    expect((await query.toArray()).map((row) => [row.area, row.object])).toEqual([
      [10, { id: 1 }],
      [40, { id: 4 }],
      [15, { id: 5 }],
      [null, null],
    ]);
  });

  test.each(['asSingleQuery', 'asSplitQuery'] as const)(
    'reaches outer rows from inner collections, %s',
    async (mode) => {
      const query = t.db.boats.where({ id: 2 }).select((b) => [
        b.sails.select((s) => b.harbour.boats.select((other) => [other.id, s.area, b.harbour.name])),
        b.sails.select(() => ({ near: b.harbour.boats.take(1).select((other) => other.name) })).firstOrNull(),
        subquery(t.db.harbours)
          .orderBy((h) => h.name)
          .take(1)
          .select((h) => h.name),
      ]);
      expect(await query[mode]().single()).toEqual([
        [
          [
            [1, 40, 'Oban'],
            [2, 40, 'Oban'],
          ],
        ],
        { near: ['Tern'] },
        ['Ayr'],
      ]);
    },
  );

  test('gives the constants of each run', async () => {
    const labelled = (label: string) =>
      t.db.boats.select((b) => ({ label, size: b.isAfloat.choose(label, null) })).first();
    expect([await labelled('a'), await labelled('b')]).toEqual([
      { label: 'a', size: 'a' },
      { label: 'b', size: 'b' },
    ]);
  });

  test('reads a typed fragment', async () => {
    const query = t.db.boats.select((b) => [sql.string`reverse(${b.name})`, sql.integer`${b.id} + ${2}`.add(1)]);
    expect(await query.first()).toEqual(['nreT', 4]);
  });

  test('can be filtered, sorted and selected from again', async () => {
    const query = t.db.boats
      .select((b) => ({ boat: b, sails: b.sails.where((s) => s.area.gt(12)), total: b.sails.sum((s) => s.area) }))
      .orderByDescending('total')
      .take(3)
      .where((x) => x.boat.harbour.name.eq('Oban'))
      .select((x) => [x.total, x.sails.count(), x.sails.select((s) => s.id)]);
    expect(await query.toArray()).toEqual([
      [61, 2, [1, 3]],
      [40, 1, [4]],
    ]);
  });
});

describe('an operator after take, skip or distinct', () => {
  test('works on what they left', async () => {
    const three = t.db.sails.orderBy('area').take(3);
    expect(idsOf(await three.where({ boatId: 1 }).toArray())).toEqual([2, 3]);
    expect(idsOf(await three.skip(1).take(5).toArray())).toEqual([5, 3]);
    expect(idsOf(await three.orderByDescending('id').toArray())).toEqual([5, 3, 2]);
    expect(await three.sum((s) => s.area)).toBe(45);
    expect(
      await three
        .select((s) => s.boatId)
        .distinct()
        .count(),
    ).toBe(2);
  });

  test('keeps an order by what is distinct', async () => {
    expect(
      await t.db.boats
        .orderByDescending('length')
        .select((b) => b.length)
        .distinct()
        .toArray(),
    ).toEqual([12, 9, 7]);
  });

  test('sees all that made rows distinct, though it selects less', async () => {
    const pairs = t.db.boats.select((b) => ({ length: b.length, harbour: b.harbourId })).distinct();
    expect(
      await pairs
        .select((x) => x.length)
        .orderBy((n) => n)
        .toArray(),
    ).toEqual([7, 9, 9, 12]);
    expect(
      idsOf(
        await t.db.sails
          .select((s) => s.boat)
          .distinct()
          .orderBy('id')
          .toArray(),
      ),
    ).toEqual([1, 2, 3]);
  });
});

describe('groupBy', () => {
  test('aggregates, filters and sorts groups in one pass', async () => {
    const query = t.db.sails
      .groupBy((s) => s.boat.harbour.name)
      .where((g) => g.count().gt(1))
      .select((g) => ({
        name: g.key,
        total: g.sum((s) => s.area),
        mean: g.average((s) => s.area),
        big: g.count((s) => s.area.gt(30)),
        isAfloat: g.all((s) => s.boat.isAfloat),
        least: g.where((s) => s.id.gt(2)).min((s) => s.area),
      }));
    expect(await query.toArray()).toEqual([
      { name: 'Oban', total: 101, mean: 25.25, big: 2, isAfloat: false, least: 20 },
    ]);
    expect(t.sent[0]?.match(/"sails"/g)).toHaveLength(1);
  });

  test('takes a computed key, and one of several parts', async () => {
    const query = t.db.sails
      .groupBy((s) => ({ isBig: s.area.gt(18), odd: s.boatId.modulo(2) }))
      .orderBy((g) => g.key.isBig)
      .thenBy((g) => g.count())
      .select((g) => [
        g.key,
        g.count(),
        g
          .select((s) => s.boatId)
          .distinct()
          .count(),
      ]);
    expect(await query.toArray()).toEqual([
      [{ isBig: false, odd: 1 }, 2, 2],
      [{ isBig: true, odd: 0 }, 1, 1],
      [{ isBig: true, odd: 1 }, 2, 1],
    ]);
  });

  test('takes an entity as its key', async () => {
    const query = t.db.sails
      .groupBy((s) => s.boat)
      .take(2)
      .select((g) => [g.key.name, g.key.harbour.name, g.count()]);
    expect(await query.toArray()).toEqual([
      ['Tern', 'Oban', 3],
      ['Gull', 'Oban', 1],
    ]);
  });

  test.each(['asSingleQuery', 'asSplitQuery'] as const)(
    'gives the rows of each group, null keys too, %s',
    async (mode) => {
      const groups = await t.db.boats
        .groupBy((b) => b.harbourId)
        .orderBy((g) => g.key)
        [mode]()
        .toArray();
      expect(groups.map((g) => [g.key, idsOf(g.items)])).toEqual([
        [1, [1, 2]],
        [2, [3]],
        [null, [4]],
      ]);
    },
  );

  test('finds the best row of each group, and may use the key in an aggregate', async () => {
    const query = t.db.sails
      .groupBy((s) => s.boatId)
      .orderBy((g) => g.key)
      .select((g) => [g.orderByDescending((s) => s.area).firstOrNull().id, g.count((s) => s.id.gt(g.key))]);
    expect(await query.toArray()).toEqual([
      [1, 2],
      [4, 1],
      [5, 1],
    ]);
  });

  test('can be counted and aggregated again', async () => {
    const groups = t.db.sails.groupBy((s) => s.boatId);
    expect([await groups.count(), await groups.max((g) => g.count())]).toEqual([3, 3]);
    expect(
      await t.db.sails
        .take(0)
        .groupBy(() => 1)
        .count(),
    ).toBe(0);
  });
});

describe('an aggregate of no rows', () => {
  test('is zero for a sum, and null otherwise', async () => {
    const none = t.db.sails.where({ id: 0 }).select((s) => s.area);
    expect([await none.sum(), await none.average(), await none.min(), await none.max()]).toEqual([0, null, null, null]);
  });
});
