import { Column, DbContext, Key, type ModelBuilder, Optional, type Vector, value } from 'keelson';
import { describeNeeding } from '../../../testing/test/support/server-features';
import { idsOf, useDatabase } from './harness';

class Passage {
  @Key() id!: number;
  @Column() shelf!: number;
  @Column({ type: 'vector(3)' }) embedding!: number[];
  @Optional() @Column({ type: 'vector(3)' }) summary: Vector | null = null;
  @Optional() @Column({ type: 'vector(3)' }) text: string | null = null;
}

class Library extends DbContext {
  passages = this.set(Passage);

  protected override onModelCreating(model: ModelBuilder): void {
    model.hasPostgresExtension('vector');
    model.entity(Passage).property('summary', [Number]);
    model.entity(Passage).hasIndex('embedding').hasMethod('hnsw').hasOperators('vector_l2_ops');
  }
}

describeNeeding('vector')('vectors', () => {
  const t = useDatabase(
    Library,
    `insert into passages (id, shelf, embedding, summary)
     select i, i % 10, array[i % 50, i / 50, 1]::vector, case when i < 3 then array[i, 1, 0]::vector end from generate_series(1, 2000) i;
     alter table passages alter id restart with 5000; analyze`,
  );
  const nearest = () => t.db.passages.orderBy((p: any) => p.embedding.l2Distance([0, 0, 1]));

  test('are saved, changed in place and read back', async () => {
    const passage = t.db.passages.add({ shelf: -1, embedding: [0.1, -2, 3e5], text: '[1,2,3]' });
    await t.db.saveChanges();
    passage.embedding[1] = 0.25;
    await t.db.saveChanges();
    const added = t.open().passages.where({ shelf: -1 });
    await added.executeUpdate((p: any) => ({ summary: p.embedding }));
    const stored = [0.1, 0.25, 3e5];
    expect(await added.executeDelete({ returning: (p) => p })).toMatchObject([
      { embedding: stored, summary: stored, text: '[1,2,3]' },
    ]);
  });

  test.each<[object, RegExp]>([
    [{ embedding: [1, 2] }, /Passage\.embedding takes a vector of 3 dimensions, and the array has 2/],
    [{ embedding: [1, Number.NaN, 3] }, /the element at 1/],
    [{ embedding: [1, 2, 1e39] }, /the element at 2/],
    [{ text: [1, 2, 3] }, /\[Number\]/],
  ])('%j is refused', async (members, message) => {
    t.db.passages.add({ shelf: 0, embedding: [1, 2, 3], ...members });
    await expect(t.db.saveChanges()).rejects.toThrow(message);
  });

  test('give distances, and check the dimensions of an operand', async () => {
    const measures = t.db.passages
      .where({ id: 1 })
      .select((p: any) => [
        p.embedding.l2Distance([4, 4, 1]),
        p.embedding.innerProduct(p.summary),
        p.summary.cosineDistance([0, 0, 1]),
      ]);
    expect(await measures.single()).toEqual([5, 1, 1]);
    await expect(t.db.passages.select((p: any) => p.embedding.l2Distance([1])).first()).rejects.toThrow(/3 dimensions/);
  });

  test('the nearest come through the index, with ties by key, and as many as are asked for', async () => {
    expect(idsOf(await nearest().take(3).toArray())).toEqual([1, 50, 51]);
    const plan = await t.db.kysely.executeQuery({
      sql: `explain ${t.sent[0]}`,
      parameters: ['[0,0,1]', 3],
      query: { kind: 'RawNode' },
    } as never);
    expect(JSON.stringify(plan.rows)).toMatch(/Index Scan using \S*embedding/);
    expect(
      await nearest()
        .where((p) => p.shelf.ne(3))
        .take(100)
        .toArray(),
    ).toHaveLength(100);
  });

  test('a similarity sorts by the distance that the index holds', async () => {
    const similar = t.db.passages
      .orderByDescending((p: any) => value(1).subtract(p.embedding.l2Distance([0, 0, 1])))
      .take(3);
    expect(idsOf(await similar.toArray())).toEqual([1, 50, 51]);
    expect(t.sent[0]).toMatch(/order by \("t0"\."embedding" <-> \$\d::vector\) fetch/);
  });

  test('rows without a vector are not among the nearest, whichever way the measure runs', async () => {
    expect(
      idsOf(
        await t.db.passages
          .orderByDescending((p) => p.summary.innerProduct([1, 0, 0]))
          .take(5)
          .toArray(),
      ),
    ).toEqual([2, 1]);
  });

  test('a whole list and its pages are exact', async () => {
    const all = idsOf(await nearest().thenBy('id').toArray());
    expect(all).toHaveLength(2000);
    expect(idsOf((await nearest().pageByNumber({ number: 9, size: 20 })).items)).toEqual(all.slice(160, 180));
    const { nextCursor: after } = await nearest().page({ size: 100 });
    expect(idsOf((await nearest().page({ size: 5, after })).items)).toEqual(all.slice(100, 105));
  });
});
