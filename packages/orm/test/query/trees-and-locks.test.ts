import { idsOf, useDatabase } from './harness';
import { Marina, marinaRows } from './marina';

const t = useDatabase(Marina, marinaRows, { resetEach: true });
const sailor = (id: number) => t.db.sailors.where({ id });

describe('ancestors and descendants', () => {
  test('come nearest first, in one statement', async () => {
    expect(
      idsOf(
        await sailor(3)
          .ancestors((s) => s.mentor)
          .toArray(),
      ),
    ).toEqual([2, 1]);
    expect(
      idsOf(
        await sailor(1)
          .descendants((s) => s.pupils)
          .toArray(),
      ),
    ).toEqual([2, 4, 3]);
    expect(t.sent).toHaveLength(2);
  });

  test('form a tree when they are tracked', async () => {
    const [root] = await sailor(1)
      .descendants((s) => s.mentor, { includeSelf: true })
      .toArray();
    expect(root?.pupils.map((pupil) => [pupil.id, idsOf(pupil.pupils)])).toEqual([
      [2, [3]],
      [4, []],
    ]);
  });

  test('stop at a depth, start from many rows, and compose', async () => {
    expect(
      idsOf(
        await sailor(1)
          .descendants((s) => s.pupils, { maxDepth: 1 })
          .toArray(),
      ),
    ).toEqual([2, 4]);
    const mentors = t.db.sailors
      .orderByDescending('id')
      .take(2)
      .ancestors((s) => s.mentor);
    expect(
      await mentors
        .where((s) => s.boats.any())
        .select((s) => s.name)
        .toArray(),
    ).toEqual(['Ann', 'Bo']);
  });

  test('end in a cycle, also one that the start is not part of', async () => {
    await t.run('update sailors set "mentorId" = 3 where id = 1');
    expect(
      idsOf(
        await sailor(4)
          .ancestors((s) => s.mentor)
          .toArray(),
      ),
    ).toEqual([1, 3, 2]);
    expect(
      idsOf(
        await sailor(1)
          .ancestors((s) => s.mentor)
          .toArray(),
      ),
    ).toEqual([3, 2]);
    expect(
      idsOf(
        await sailor(2)
          .descendants((s) => s.pupils)
          .toArray(),
      ),
    ).toEqual([3, 1, 4]);
  });

  test('follow a long chain', async () => {
    await t.run(`insert into sailors (id, name, count, "in", "mentorId")
      select n, '', 0, '', n - 1 from generate_series(5, 5000) as n; analyze sailors`);
    expect(
      await sailor(5000)
        .ancestors((s) => s.mentor)
        .count(),
    ).toBe(4997);
  });

  test('need a self-reference', async () => {
    await expect(t.db.boats.ancestors((b) => b.harbour).toArray()).rejects.toThrow(/Boat\.harbour is not one/);
  });
});

describe('forUpdate', () => {
  test('locks the rows of the set, which others skip or fail on', async () => {
    await t.db.transaction(async () => {
      await t.db.boats
        .include((b) => b.harbour)
        .include((b) => b.sails)
        .forUpdate()
        .first();
      const other = t.open();
      await other.transaction(async () => {
        expect((await other.boats.forUpdate({ skipLocked: true }).first()).id).toBe(2);
        expect(await other.harbours.forUpdate({ noWait: true }).count()).toBe(3);
      });
      const waiting = other.transaction(() => other.boats.forUpdate({ noWait: true }).toArray());
      await expect(waiting).rejects.toMatchObject({ sqlState: '55P03' });
    });
  });

  test('brings a tracked entity up to date, unless it has changes of its own', async () => {
    const [clean, changed] = await t.db.sails.orderBy('id').take(2).toArray();
    changed!.area = 11;
    await t.run('update sails set area = 70');
    await t.db.transaction(async () => {
      await t.db.sails.forUpdate().toArray();
      expect([clean?.area, changed?.area]).toEqual([70, 11]);
      expect(await t.db.saveChanges()).toBe(1);
    });
  });

  test('is refused outside a transaction', async () => {
    await expect(t.db.boats.forUpdate().toArray()).rejects.toThrow(/outside a transaction/);
  });
});
