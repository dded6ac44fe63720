import { and, over } from 'keelson';
import { useDatabase } from './harness';
import { Marina, marinaRows } from './marina';

const t = useDatabase(Marina, marinaRows, { resetEach: true });
const areas = (): Promise<number[]> =>
  t.db.sails
    .orderBy('id')
    .select((s) => s.area)
    .toArray();

describe('executeUpdate and executeDelete', () => {
  test('are refused without a filter, unless every row is meant', async () => {
    const { sails } = t.db;
    for (const query of [sails, sails.where({}), sails.where(() => and([])), sails.where(() => true), sails.take(9)]) {
      await expect(query.executeDelete()).rejects.toMatchObject({ reason: 'unfiltered' });
      await expect(query.executeUpdate({ area: 1 })).rejects.toThrow(/every Sail.*allRows/);
    }
    expect(t.sent).toEqual([]);
    expect(await sails.executeDelete({ allRows: true })).toBe(5);
  });

  test('are one plain statement', async () => {
    expect(await t.db.sails.where({ boatId: 1 }).executeUpdate((s) => ({ area: s.area.add(1) }))).toBe(3);
    expect(t.sent).toEqual([
      'update "sails" as "t0" set "area" = ("t0"."area"::bigint + $1::integer) where "t0"."boatId" = $2::integer',
    ]);
    expect(await areas()).toEqual([32, 11, 21, 40, 15]);
  });

  test('follow navigations, in the filter and in new values', async () => {
    const inOban = t.db.sails.where((s) => s.boat.harbour.name.eq('Oban'));
    expect(await inOban.executeUpdate((s) => ({ area: s.boat.length }))).toBe(4);
    expect(await areas()).toEqual([9, 9, 9, 12, 15]);
    expect(await t.db.boats.where((b) => b.harbour.name.ne('Oban')).executeDelete()).toBe(2);
    expect(await t.db.boats.count()).toBe(2);
  });

  test('reach only the rows that take leaves', async () => {
    const smallest = t.db.sails.where({ boatId: 1 }).orderBy('area').take(1);
    expect(await smallest.executeUpdate({ area: 99 })).toBe(1);
    expect(await smallest.forUpdate({ skipLocked: true }).executeDelete()).toBe(1);
    expect(await areas()).toEqual([31, 99, 40, 15]);
  });

  test('lose no concurrent change, and test the filter again after one', async () => {
    const take = (): Promise<number> =>
      t
        .open()
        .sails.where((s) => s.id.eq(2).and(s.area.gt(0), s.boat.isAfloat))
        .executeUpdate((s) => ({ area: s.area.subtract(1) }));
    const counts = await Promise.all(Array.from({ length: 25 }, take));
    expect([counts.filter(Boolean).length, (await areas())[1]]).toEqual([10, 0]);
  });

  test('never round a value into an integer', async () => {
    const all = t.db.sails.where((s) => s.id.gt(0));
    await expect(all.executeUpdate({ area: 19.99 })).rejects.toThrow(/Sail\.area/);
    await expect(all.executeUpdate((s) => ({ area: s.area.divide(2) }))).rejects.toThrow(/Sail\.area.*round\(0\)/);
    expect(await areas()).toEqual([31, 10, 20, 40, 15]);
    await all.executeUpdate((s) => ({ area: s.area.divide(2).round() }));
    expect(await areas()).toEqual([16, 5, 10, 20, 8]);
  });

  test('name the members of a constraint that they break', async () => {
    const broken = t.db.sails.where({ id: 1 }).executeUpdate({ boatId: 99 });
    await expect(broken).rejects.toMatchObject({ entityName: 'Sail', members: ['boatId'] });
  });

  test('refuse what is no column, and null for a required one', async () => {
    const boat = t.db.boats.where({ id: 1 });
    await expect(boat.executeUpdate({ sails: [] })).rejects.toThrow(/Boat\.sails is not one/);
    await expect(boat.executeUpdate({ name: null as never })).rejects.toThrow(/Boat\.name.*required/);
    await expect(boat.executeUpdate({})).rejects.toThrow(/members to change/);
    await expect(boat.select((b) => b.harbour).executeDelete()).rejects.toThrow(/own rows/);
  });
});

describe('returning', () => {
  test('gives the new values of an update, with navigations, and tracks nothing', async () => {
    const changed = await t.db.sails
      .where({ boatId: 1 })
      .executeUpdate((s) => ({ area: s.area.add(1) }), { returning: (s) => ({ s, boat: s.boat.name }) });
    expect(changed.map(({ s, boat }) => [s.id, s.area, boat])).toEqual([
      [1, 32, 'Tern'],
      [2, 11, 'Tern'],
      [3, 21, 'Tern'],
    ]);
    expect(t.db.changeTracker.entries()).toEqual([]);
    expect(t.sent).toHaveLength(1);
  });

  test("keeps the query's order, and gives the last values of a delete", async () => {
    const largest = t.db.sails
      .where((s) => s.area.gt(0))
      .orderByDescending('area')
      .take(2);
    expect(await largest.executeUpdate((s) => ({ area: s.id }), { returning: (s) => s.area })).toEqual([4, 1]);
    expect(await largest.executeDelete({ returning: (s) => [s.id, s.area] })).toEqual([
      [3, 20],
      [5, 15],
    ]);
    expect(await t.db.sails.where({ id: 99 }).executeDelete({ returning: (s) => s })).toEqual([]);
  });
});

test('windows number the rows that are updated, and pick those that are deleted', async () => {
  await t.db.sails.where({ boatId: 1 }).executeUpdate((s) => ({ area: over({ orderBy: s.area }).rowNumber() }));
  expect(
    await t.db.sails.where((s) => over({ partitionBy: s.boatId, orderBy: s.area }).rank().gt(1)).executeDelete(),
  ).toBe(2);
  expect(
    await t.db.sails
      .orderBy('id')
      .select((s) => [s.id, s.area])
      .toArray(),
  ).toEqual([
    [2, 1],
    [4, 40],
    [5, 15],
  ]);
});
