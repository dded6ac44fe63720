import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';
import { int, many, text, typesOf, useDatabase } from './harness';

class Line {
  text!: string;
}

class Label {
  id!: number;
  data!: object;
  sizes!: number[];
  papers: Paper[] = [];
}

class Paper {
  id!: number;
  lines: Line[] = [];
  labels: Label[] = [];
}

class Invoice extends Paper {}

class Office extends DbContext {
  papers = this.set(Paper);
  invoices = this.set(Invoice);
  labels = this.set(Label);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    const paper = { id: int, lines: many(Line), labels: many(Label) };
    const label = { id: int, data: { kind: 'json' }, sizes: { ...int, array: true }, papers: many(Paper) } as const;
    conventions.useTypes(
      typesOf([
        [Line, { text }],
        [Label, label],
        [Paper, paper],
        [Invoice, paper],
      ]),
    );
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Paper)
      .useTpcMappingStrategy()
      .ownsMany((p) => p.lines)
      .toTable('lines');
    model.entity(Label).property('data').hasColumnType('json');
  }
}

const t = useDatabase(
  Office,
  `insert into papers values (1); insert into invoices values (2), (3);
   insert into labels (id, data, sizes) values (1, '{"b":1,"a":2}', '{1,2}'), (2, '{"a":2, "b":1}', '{}');
   insert into lines ("paperId", text) values (1, 'a'), (2, 'b'), (3, 'c');
   insert into "LabelPaper" ("labelsId", "papersId") values (1, 1), (1, 2), (1, 3)`,
  { resetEach: true },
);

test('a json column, which has no equality, goes through distinct, unions and groups', async () => {
  const labels = t.db.labels.asNoTracking();
  const [first] = await labels.union(labels).distinct().orderBy('id').toArray();
  expect(JSON.stringify(first?.data)).toBe('{"b":1,"a":2}');
  expect(
    await labels
      .select((l) => l.data)
      .distinct()
      .toArray(),
  ).toEqual([{ a: 2, b: 1 }]);
  expect(
    await labels
      .groupBy((l) => l.data)
      .select((g) => g.select((l) => l.sizes))
      .toArray(),
  ).toEqual([[[1, 2], []]]);
});

test("selectMany gives an array's elements, to filter and group", async () => {
  const sizes = t.db.labels.selectMany(
    (l) => l.sizes,
    (l, size) => ({ id: l.id, size }),
  );
  expect(await sizes.where((x) => x.size.gt(1)).toArray()).toEqual([{ id: 1, size: 2 }]);
  expect(
    await t.db.labels
      .selectMany((l) => l.sizes)
      .groupBy((size) => size.modulo(1))
      .select((g) => g.sum())
      .single(),
  ).toBe(3);
});

test.each<[string, () => Promise<unknown>, number[]]>([
  ['all its tables', () => t.db.papers.where((p) => p.id.lt(3)).executeDelete(), [3]],
  ['one table', () => t.db.invoices.where({ id: 2 }).executeDelete(), [1, 3]],
  [
    'a page',
    () =>
      t.db.invoices
        .where((i) => i.id.gt(0))
        .orderByDescending('id')
        .take(1)
        .executeDelete(),
    [1, 2],
  ],
])(
  'under table-per-concrete-type, a bulk delete from %s takes owned rows and links with it',
  async (_name, remove, left) => {
    expect(await remove()).toBe(3 - left.length);
    const ids = left.map((id) => ({ id }));
    expect(await t.db.sql`select "paperId" as id from lines order by 1`).toEqual(ids);
    expect(await t.db.sql`select "papersId" as id from "LabelPaper" order by 1`).toEqual(ids);
  },
);
