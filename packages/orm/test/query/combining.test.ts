import { over, sql, subquery } from 'keelson';
import { idsOf, useDatabase } from './harness';
import { Marina, marinaRows } from './marina';

const t = useDatabase(Marina, marinaRows);

describe('joins', () => {
  test('give tracked entities with their includes, and references on both sides work in the predicate', async () => {
    const pairs = await t.db.boats
      .include((b) => b.sails)
      .orderBy('id')
      .join(
        t.db.sails.orderByDescending('area'),
        (b, s) => s.boat.harbour.name.eq(b.harbour.name).and(s.area.gt(30)),
        (b, s) => ({ b, area: s.area }),
      )
      .toArray();
    expect(pairs.map(({ b, area }) => [b.id, b.sails.length, area])).toEqual([
      [1, 3, 40],
      [1, 3, 31],
      [2, 1, 40],
      [2, 1, 31],
    ]);
    expect(pairs[0]?.b).toBe(await t.db.boats.find(1));
  });

  test('the far side of a leftJoin is null as a whole, constants too', async () => {
    const far = t.db.boats.select((b) => ({ harbourId: b.harbourId, kind: 'boat', size: { length: b.length } }));
    const rows = t.db.harbours.where({ id: 3 }).leftJoin(
      far,
      (h, b) => b.harbourId.eq(h.id),
      (_, b) => [b, b.kind, b.size],
    );
    expect(await rows.single()).toEqual([null, null, null]);
  });

  test('a missing group counts as empty', async () => {
    const counts = t.db.boats.orderBy('id').leftJoin(
      t.db.sails.groupBy((s) => s.boatId),
      (b, g) => g.key.eq(b.id),
      (_, g) => [g.count(), g.max((s) => s.area)],
    );
    expect(await counts.toArray()).toEqual([
      [3, 31],
      [1, 40],
      [1, 15],
      [0, null],
    ]);
  });

  test('selectMany flattens collections, many-to-many ones, queries and groups', async () => {
    expect(
      idsOf(
        await t.db.boats
          .orderBy('name')
          .selectMany((b) => b.sails.orderBy((s) => s.area).take(2))
          .toArray(),
      ),
    ).toEqual([4, 5, 2, 3]);
    expect(
      await t.db.boats
        .selectMany((b) => b.crew)
        .distinct()
        .count(),
    ).toBe(3);
    expect(
      await t.db.harbours
        .selectMany(
          () => t.db.boats,
          (h, b) => h.id.multiply(b.id),
        )
        .sum(),
    ).toBe(60);
    expect(
      idsOf(
        await t.db.boats
          .groupBy((b) => b.length)
          .orderBy((g) => g.key)
          .selectMany((g) => g.take(1))
          .toArray(),
      ),
    ).toEqual([4, 1, 2]);
  });

  test('pages hold each pair once', async () => {
    const pairs = t.db.harbours.leftJoin(
      t.db.boats,
      (h, b) => b.harbourId.eq(h.id),
      (h, b) => [h.id, b.id],
    );
    const first = await pairs.page({ size: 1 });
    const rest = await pairs.page({ size: 9, after: first.nextCursor });
    expect([...first.items, ...rest.items]).toEqual([
      [1, 1],
      [1, 2],
      [2, 3],
      [3, null],
    ]);
  });
});

describe('set operations', () => {
  test('work on entities, which can be included and filtered afterwards', async () => {
    const [long, afloat] = [t.db.boats.where((b) => b.length.gt(8)), t.db.boats.where({ isAfloat: true })];
    const either = await afloat
      .union(long)
      .include((b) => b.sails)
      .where((b) => b.harbour.name.eq('Oban'))
      .orderBy('id')
      .toArray();
    expect(either.map((b) => [b.id, b.sails.length])).toEqual([
      [1, 3],
      [2, 1],
    ]);
    expect(idsOf(await long.except(afloat).toArray())).toEqual([2]);
    expect(await long.intersect(afloat).count()).toBe(2);
  });

  test('a member that is null on the first two sides takes its type from the third', async () => {
    const unsized = t.db.harbours.select(() => ({ size: null }));
    const sizes = unsized.union(unsized).union(t.db.boats.select((b) => ({ size: b.length })));
    expect(
      await sizes
        .orderBy('size')
        .select((x) => x.size)
        .toArray(),
    ).toEqual([7, 9, 12, null]);
  });

  test('match members by name, and unionAll keeps each side in its order', async () => {
    const harbours = t.db.harbours
      .orderBy('name')
      .take(2)
      .select((h) => ({ kind: 'harbour', name: h.name, size: null }));
    const boats = t.db.boats
      .orderByDescending('length')
      .take(1)
      .select((b) => ({ size: b.length, name: b.name, kind: 'boat' }));
    expect(await harbours.unionAll(boats).toArray()).toEqual([
      { kind: 'harbour', name: 'Ayr', size: null },
      { kind: 'harbour', name: 'Oban', size: null },
      { kind: 'boat', name: 'Gull', size: 12 },
    ]);
  });

  test.each<[(db: any) => Promise<unknown>, RegExp]>([
    [(db) => db.boats.union(db.sails).toArray(), /one gives Boat and the other Sail/],
    [
      (db) =>
        db.boats
          .select((b: any) => ({ a: b.id }))
          .union(db.boats.select((b: any) => ({ b: b.id })))
          .toArray(),
      /only one has 'a'/,
    ],
    [
      (db) =>
        db.boats
          .select((b: any) => b.id)
          .except(db.boats.select((b: any) => b.name))
          .toArray(),
      /Boat\.id is integer and Boat\.name is text/,
    ],
    [
      (db) =>
        db.boats
          .select((b: any) => b.sails)
          .union(db.boats.select((b: any) => b.sails))
          .toArray(),
      /collections/,
    ],
    [(db) => db.boats.select((b: any) => [b.id, sql.integer`count(*)`]).toArray(), /groupBy\(\) or over\(\)/],
    [(db) => db.boats.union([]).toArray(), /takes a set or a query/],
    [(db) => db.transaction(() => db.boats.union(db.boats).forUpdate().toArray()), /cannot be locked/],
    [(db) => db.boats.where({ id: 1 }).union(db.boats).executeDelete(), /joins and unions/],
    [(db) => db.boats.selectMany((b: any) => b.name).toArray(), /Boat\.name is not one/],
    [(db) => db.boats.select((b: any) => over({ orderby: b.id } as never).rank()).toArray(), /partitionBy, orderBy/],
    [(db) => db.boats.select(() => over().sum(((b: any) => b.id) as never)).toArray(), /not a callback/],
    [(db) => db.boats.pageByNumber({ number: 0, size: 5 }), /from 1 up/],
  ])('%s is refused', async (run, message) => {
    await expect(run(t.db)).rejects.toThrow(message);
  });
});

describe('windows', () => {
  test('work on groups, and inside a collection', async () => {
    const ranked = t.db.sails.groupBy((s) => s.boatId).orderBy((g) => g.key);
    const rows = ranked.select((g) => [
      over({ orderByDescending: g.sum((s) => s.area) }).rank(),
      over({ orderBy: g.key }).lead(g.count()),
    ]);
    expect(await rows.toArray()).toEqual([
      [1, 1],
      [2, 1],
      [3, null],
    ]);
    const shares = t.db.boats
      .where({ id: 1 })
      .select((b) => b.sails.select((s) => over().max(s.area).subtract(s.area)));
    expect(await shares.single()).toEqual([0, 21, 11]);
  });

  test('belong to the callback that calls over()', async () => {
    const larger = t.db.boats.orderBy('id').select((b) => {
      const longest = over().max(b.length);
      return b.sails.count((s) => s.area.gt(longest));
    });
    expect(await larger.toArray()).toEqual([2, 1, 1, 0]);
  });
});

describe('a fragment that spans rows applies in the order written', () => {
  test('a window, before a filter and after a take', async () => {
    const rank = (s: any) => ({ id: s.id, rank: sql.integer`rank() OVER (order by ${s.area} desc)` });
    expect(
      await t.db.sails
        .select(rank)
        .where((x) => x.id.eq(3))
        .select((x) => x.rank)
        .single(),
    ).toBe(3);
    expect(
      await t.db.sails
        .take(3)
        .select(rank)
        .select((x) => x.rank)
        .toArray(),
    ).toEqual([1, 3, 2]);
  });

  test('an aggregate, of all rows or of a group', async () => {
    expect(
      await t.db.sails
        .take(2)
        .select((s) => sql.integer`max(${s.id})`)
        .where((n) => n.gt(0))
        .first(),
    ).toBe(2);
    const groups = t.db.sails.groupBy((s) => s.boatId).orderBy((g) => g.key);
    const median = groups.select((g) => [
      sql.double`percentile_cont(0.5) within group (order by ${g.select((s) => s.area)})`,
      sql.integer`rank() over (order by count(*))`,
    ]);
    expect(await median.toArray()).toEqual([
      [20, 3],
      [40, 1],
      [15, 1],
    ]);
    expect(
      await groups
        .where(() => sql`count(*) > ${1}`)
        .select((g) => g.key)
        .toArray(),
    ).toEqual([1]);
  });

  test('a function whose name only looks like an aggregate is none', async () => {
    await t.run('create function score_aggregate(n integer) returns integer return n * 2');
    const doubled = t.db.harbours
      .orderBy('id')
      .select((h) => [h.id, sql.integer`score_aggregate(${h.id})`, sql.integer`/* all */ select count(*) from sails`]);
    expect(await doubled.first()).toEqual([1, 2, 5]);
  });

  test('an aggregate beside a member of the key', async () => {
    const labels = t.db.sails.groupBy((s) => s.boat).select((g) => sql.string`${g.key.name} || count(*)`);
    expect((await labels.toArray()).sort()).toEqual(['Gull1', 'Skua1', 'Tern3']);
  });

  test('an aggregate in its own subquery, or in quotes, is neither', async () => {
    const rows = t.db.harbours
      .orderBy('id')
      .select((h) => [h.id, sql.integer`select count(*) from boats where "harbourId" = ${h.id}`, sql.string`'max(1)'`]);
    expect(await rows.toArray()).toEqual([
      [1, 2, 'max(1)'],
      [2, 1, 'max(1)'],
      [3, 0, 'max(1)'],
    ]);
  });
});

test('aggregates of a collection may read only its owner, and join text in order', async () => {
  const rows = t.db.boats
    .orderBy('id')
    .select((b) => [
      b.sails.sum(() => b.length),
      b.crew.orderBy((s) => s.name, 'desc').stringJoin((s) => s.name, ', '),
      b.sails.stringJoin((s) => s.area, '+'),
    ]);
  expect(await rows.toArray()).toEqual([
    [27, 'Cy, Bo, Ann', '31+10+20'],
    [12, 'Bo', '40'],
    [9, '', '15'],
    [0, '', ''],
  ]);
  expect(await t.db.harbours.select(() => subquery(t.db.boats).stringJoin((b) => b.nick, '/')).first()).toBe(
    'T//Skua/',
  );
});

test('an include below a navigation comes with it into a projection', async () => {
  const harbours = t.db.harbours
    .asNoTracking()
    .where({ id: 1 })
    .include((h) => h.boats)
    .thenInclude((b) => b.sails);
  expect((await harbours.select((h) => h.boats).single()).map((b) => b.sails.length)).toEqual([3, 1]);
  expect(
    (
      await t.db.sails
        .asNoTracking()
        .include('boat.crew')
        .select((s) => s.boat)
        .first()
    ).crew,
  ).toHaveLength(3);
});

test('pageByNumber counts only where the page does not tell', async () => {
  const page = async (number: number) => {
    const { items, total } = await t.db.sails.include((s) => s.boat).pageByNumber({ number, size: 2 });
    return [idsOf(items), total, t.sent.splice(0).length];
  };
  expect([await page(1), await page(3), await page(4)]).toEqual([
    [[1, 2], 5, 2],
    [[5], 5, 1],
    [[], 5, 2],
  ]);
});
