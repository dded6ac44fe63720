import type { ModelBuilder } from 'keelson';
import { idsOf, useDatabase } from './harness';
import { Boat, Marina, marinaRows, Sailor } from './marina';

class Tenant extends Marina {
  harbourId: number | null = 1;
  isAdmin = false;

  protected override onModelCreating(model: ModelBuilder): void {
    super.onModelCreating(model);
    model
      .entity(Boat)
      .hasQueryFilter('tenant', (b, db: Tenant) => (db.isAdmin ? b.id.gt(0) : b.harbour.id.eq(db.harbourId)))
      .hasQueryFilter('short', (b) => b.length.lt(10));
    model.entity(Sailor).hasQueryFilter((s) => s.mentor.name.ne('Bo'));
  }
}

const t = useDatabase(Tenant, marinaRows, { resetEach: true });
const tenant = (harbourId: number | null): Tenant => Object.assign(t.open(), { harbourId });

describe('a query filter that reads the context', () => {
  test('shows each context its own rows, with SQL that is kept', async () => {
    const seen = async (db: Tenant): Promise<number[]> => idsOf(await db.boats.orderBy('id').toArray());
    expect([await seen(tenant(1)), await seen(tenant(2)), await seen(tenant(null))]).toEqual([[1], [3], [4]]);
    expect(t.sent[0]).toBe(t.sent[1]);
    expect(await seen(Object.assign(tenant(1), { isAdmin: true }))).toEqual([1, 3, 4]);
  });

  test('holds in find', async () => {
    expect([await tenant(1).boats.find(3), (await tenant(2).boats.find(3))?.id]).toEqual([null, 3]);
  });

  test('holds in includes, subqueries and references', async () => {
    for (const [id, boats, areas] of [
      [1, [[1], [], []], 61],
      [2, [[], [3], []], 15],
    ] as const) {
      const db = tenant(id);
      const harbours = await db.harbours
        .include((h) => h.boats)
        .orderBy('id')
        .toArray();
      expect(harbours.map((h) => idsOf(h.boats))).toEqual(boats);
      expect(idsOf(await db.harbours.where((h) => h.boats.any()).toArray())).toEqual([id]);
      expect(await db.sails.where((s) => s.boat.length.gt(0)).sum((s) => s.area)).toBe(areas);
      expect(await db.boats.fromSql`select * from boats`.count()).toBe(1);
    }
    expect(
      await tenant(1)
        .sailors.where({ id: 2 })
        .select((s) => s.boats.count())
        .single(),
    ).toBe(1);
  });

  test('holds in bulk writes, but does not count as their filter', async () => {
    await expect(tenant(2).boats.executeDelete()).rejects.toMatchObject({ reason: 'unfiltered' });
    expect(await tenant(1).boats.executeUpdate({ name: 'x' }, { allRows: true })).toBe(1);
    expect(await tenant(2).boats.executeDelete({ allRows: true })).toBe(1);
    const left = t.db.boats
      .ignoreQueryFilters()
      .orderBy('id')
      .select((b) => b.name);
    expect(await left.toArray()).toEqual(['x', 'Gull', '50%_\\']);
  });

  test('refuses a tenant that is undefined', async () => {
    await expect(tenant(undefined as never).boats.toArray()).rejects.toThrow(/undefined/);
  });
});

describe('a query filter', () => {
  test('that hides a required parent does not hide the rows that include it', async () => {
    const sails = await t.db.sails
      .include((s) => s.boat)
      .orderBy('id')
      .toArray();
    expect(sails.map((sail) => sail.boat?.id)).toEqual([1, 1, 1, undefined, undefined]);
    expect(await t.db.saveChanges()).toBe(0);
  });

  test('is left out by name', async () => {
    expect(await t.db.boats.ignoreQueryFilters('short').count()).toBe(2);
    expect(await t.db.boats.ignoreQueryFilters('tenant').count()).toBe(3);
    expect(await t.db.boats.ignoreQueryFilters('tenant').ignoreQueryFilters('short').count()).toBe(4);
    await expect(t.db.boats.ignoreQueryFilters('tennant').count()).rejects.toThrow(/Did you mean 'tenant'/);
  });

  test('may follow a self-reference, and cuts a walk through a tree', async () => {
    expect(
      idsOf(
        await t.db.sailors
          .where({ id: 1 })
          .descendants((s) => s.pupils)
          .toArray(),
      ),
    ).toEqual([2, 4]);
  });
});
