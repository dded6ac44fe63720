import { and, type Filter, not, or, shadow, sql, subquery } from 'keelson';
import { idsOf, useDatabase } from './harness';
import { type Boat, Marina, marinaRows } from './marina';

const t = useDatabase(Marina, marinaRows);
const ids = async (filter: Filter<Boat>): Promise<number[]> =>
  idsOf(await t.db.boats.where(filter).orderBy('id').toArray());

describe('a filter', () => {
  test.each<[string, Filter<Boat>, number[]]>([
    ['eq(null)', (b) => b.nick.eq(null), [2, 4]],
    ['ne on a nullable member', (b) => b.nick.ne('T'), [2, 3, 4]],
    ['not on a nullable member', (b) => b.nick.gt('A').not(), [2, 4]],
    ['two nullable members that are both null', (b) => b.nick.eq(b.note), [2, 4]],
    ['in([])', (b) => b.id.in([]), []],
    ['not in([])', (b) => not(b.nick.in([])), [1, 2, 3, 4]],
    ['null within in', (b) => b.nick.in(['T', null]), [1, 2, 4]],
    ['not in, without null', (b) => b.nick.in(new Set(['T'])).not(), [2, 3, 4]],
    ['a fraction beside an integer', (b) => b.length.gt(8.5).and(b.length.lt(2 ** 40)), [1, 2, 3]],
    ['between', (b) => b.length.between(7, 9), [1, 3, 4]],
    ['a boolean member', (b) => b.isAfloat, [1, 3]],
    ['a constant', () => false, []],
    ['and of none', () => and([]), [1, 2, 3, 4]],
    ['or of none', () => or([]), []],
    ['wildcards in contains', (b) => b.name.contains('50%_\\'), [4]],
    ['a lone wildcard in contains', (b) => b.name.contains('_'), [4]],
    ['wildcards in a member', (b) => b.name.concat('x').startsWith(b.name).and(b.name.endsWith('\\')), [4]],
    ['a member as a literal pattern', (b) => sql.string`'50abc'`.contains(b.name), []],
    ['like and ilike', (b) => b.name.like('_e%').or(b.name.ilike('g%')), [1, 2]],
    ['text functions', (b) => b.name.toUpperCase().eq('TERN').or(b.name.length.eq(5)), [1, 4]],
    ['division, which keeps the fraction', (b) => b.length.divide(2).eq(4.5), [1, 3]],
    ['coalesce', (b) => b.nick.coalesce(b.name).eq('Gull'), [2]],
    ['a reference', (b) => b.harbour.name.eq('Oban'), [1, 2]],
    ['ne through a missing reference', (b) => b.harbour.name.ne('Oban'), [3, 4]],
    ['a missing reference', (b) => b.harbour.isNull(), [4]],
    ['any', (b) => b.sails.any((s) => s.area.gt(30)), [1, 2]],
    ['all, which is true of none', (b) => b.sails.all((s) => s.area.gt(12)), [2, 3, 4]],
    [
      'count and sum',
      (b) =>
        b.sails
          .count()
          .gt(1)
          .or(b.sails.sum((s) => s.area).eq(0)),
      [1, 4],
    ],
    ['the outer row inside a collection', (b) => b.sails.any((s) => s.area.lt(b.length.add(2))), [1]],
    ['a many-to-many', (b) => b.crew.any((s) => s.name.eq('Bo')), [1, 2]],
    ['members named like operators', (b) => b.crew.any((s) => s.count.eq(2).and(s.in.in(['c']))), [1]],
    ['a shadow', (b) => shadow<number | null>(b, 'berth').gt(6), [1, 2]],
    ['a fragment', (b) => sql`${b.name} ~ ${'^[TG]'} or false -- comment`.and(b.id.gt(1)), [2]],
    [
      'a query in in()',
      (b) =>
        b.id.in(
          t.db.sails
            .orderBy('area')
            .take(2)
            .select((s) => s.boatId),
        ),
      [1, 3],
    ],
    [
      'a subquery',
      (b) =>
        subquery(t.db.sailors.where((s) => s.count.eq(b.id)))
          .count()
          .eq(2),
      [2],
    ],
  ])('gives what JavaScript would for %s', async (_name, filter, expected) => {
    expect(await ids(filter)).toEqual(expected);
  });

  test('as an object compares each member', async () => {
    expect(idsOf(await t.db.boats.where({ length: 12, nick: null }).toArray())).toEqual([2]);
  });

  test('compares an entity by its key', async () => {
    const harbour = await t.db.harbours.single((h) => h.name.eq('Wick'));
    expect(idsOf(await t.db.boats.where({ harbour }).toArray())).toEqual([3]);
    expect(await ids((b) => b.harbour.in([harbour]).not())).toEqual([1, 2, 4]);
  });

  test('binds values that hold SQL', async () => {
    expect(await ids((b) => b.name.eq(`'; drop table boats; --`))).toEqual([]);
    expect(t.sent[0]).not.toContain('drop');
  });

  test('leaves a plain comparison for an index to use', () => {
    const query = t.db.boats.where((b) => b.nick.eq('T').and(b.id.in([1, 2]))).select((b) => b.id);
    expect(query.toSql()).toBe(
      'select "t0"."id" from "boats" as "t0" where ("t0"."nick" = $1::text and "t0"."id" = any($2::integer[]))',
    );
  });

  test('takes 200,000 values in in()', async () => {
    const values = Array.from({ length: 200_000 }, (_, index) => index + 3);
    expect(await ids((b) => b.id.in(values))).toEqual([3, 4]);
  });

  test('takes a chain of thousands of ors', async () => {
    const values = Array.from({ length: 5000 }, (_, index) => index + 4);
    expect(await ids((b) => values.reduce((all, id) => all.or(b.id.eq(id)), b.id.eq(1)))).toEqual([1, 4]);
  });

  test('binds the values of each run to SQL that is kept', async () => {
    const named = (nick: string | null): Promise<number[]> => ids((b) => b.nick.eq(nick));
    expect([await named('T'), await named(null), await named('Skua')]).toEqual([[1], [2, 4], [3]]);
    expect(new Set(t.sent).size).toBe(2);
  });

  test('does not confuse an expression used twice with two of the same shape', async () => {
    const shared = await ids((b) => {
      const test = b.id.eq(1);
      return test.or(test);
    });
    expect([shared, await ids((b) => b.id.eq(1).or(b.id.eq(2)))]).toEqual([[1], [1, 2]]);
  });
});

describe('a finisher', () => {
  test('gives one row, or says why not', async () => {
    const { boats } = t.db;
    expect((await boats.first()).id).toBe(1);
    expect(await boats.firstOrNull((b) => b.id.gt(9))).toBeNull();
    expect(await boats.singleOrNull((b) => b.id.gt(9))).toBeNull();
    await expect(boats.first((b) => b.id.gt(9))).rejects.toMatchObject({ code: 'KEELSON_QUERY', reason: 'noRows' });
    await expect(boats.singleOrNull()).rejects.toMatchObject({ reason: 'manyRows' });
    expect((await boats.orderByDescending('length').take(1).single()).id).toBe(2);
  });

  test('counts and tests', async () => {
    const { boats } = t.db;
    expect([await boats.count(), await boats.count((b) => b.isAfloat), await boats.skip(3).count()]).toEqual([4, 2, 1]);
    expect([await boats.any(), await boats.take(0).any(), await boats.skip(4).any()]).toEqual([true, false, false]);
    expect([await boats.all((b) => b.id.gt(0)), await boats.all((b) => b.nick.gt(''))]).toEqual([true, false]);
  });

  test('gives no further row of a stream after an abort', async () => {
    const [seen, controller] = [[] as unknown[], new AbortController()];
    const reading = async () => {
      for await (const boat of t.db.boats.stream({ signal: controller.signal })) controller.abort(seen.push(boat));
    };
    await expect(reading()).rejects.toMatchObject({ code: 'KEELSON_CANCELED' });
    expect(seen).toHaveLength(1);
  });

  test('stops when its signal or timeout says so', async () => {
    await expect(t.db.boats.count({ signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'KEELSON_CANCELED' });
    const slow = t.db.boats.where(() => sql`pg_sleep(20) is not null`);
    await expect(slow.toArray({ timeout: 30 })).rejects.toMatchObject({ code: 'KEELSON_STATEMENT_TIMEOUT' });
  });
});

describe('find', () => {
  test('asks the database only for what is not tracked', async () => {
    const boat = await t.db.boats.find(1);
    expect(await t.db.boats.find(1)).toBe(boat);
    expect(t.sent).toHaveLength(1);
    expect(await t.db.boats.find(9)).toBeNull();
  });
});

describe('fromSql', () => {
  test('binds its values, reads columns by name and composes', async () => {
    const query = t.db.sails.fromSql`select "boatId", area, id from sails where area > ${12};`;
    const sails = await query
      .where((s) => s.boat.isAfloat)
      .include((s) => s.boat)
      .orderBy('area')
      .toArray();
    expect(sails.map((sail) => [sail.area, sail.boat.name])).toEqual([
      [15, 'Skua'],
      [20, 'Tern'],
      [31, 'Tern'],
    ]);
  });

  test('keeps its own order', async () => {
    expect((await t.db.sails.fromSql`select * from sails order by area desc`.first()).id).toBe(4);
  });
});
