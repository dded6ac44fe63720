import fc from 'fast-check';
import { type ConventionsBuilder, DbContext, type ModelBuilder, over, type Query, value } from 'keelson';
import { bool, int, many, nullable, one, text, typesOf, useDatabase } from './harness';

class Row {
  id!: number;
  a!: number | null;
  b!: number | null;
  s!: string | null;
  at!: Date;
  isHidden!: boolean;
  parentId!: number | null;
  parent?: Row;
  children: Row[] = [];
}

class Rows extends DbContext {
  rows = this.set(Row);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    const values = {
      id: int,
      a: nullable(int),
      b: nullable(int),
      s: nullable(text),
      at: { kind: 'timestamp' },
    } as const;
    conventions.useTypes(
      typesOf([[Row, { ...values, isHidden: bool, parentId: nullable(int), parent: one(Row), children: many(Row) }]]),
    );
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Row).hasQueryFilter((r) => r.isHidden.not());
    model.entity(Row).hasIndex('b');
    model.entity(Row).property('s').useCollation('C');
  }
}

const seed = 20260401;
const small = fc.integer({ min: 0, max: 3 });
const orNull = <T>(values: fc.Arbitrary<T>): fc.Arbitrary<T | null> => fc.option(values, { freq: 4 });
const stored = fc.record({
  a: orNull(small),
  b: orNull(small),
  s: orNull(fc.constantFrom('', 'a', 'ab', 'b%')),
  at: fc.integer({ min: 0, max: 2000 }).map((hours) => new Date(Date.UTC(2025, 11, 20, hours))),
  parentId: orNull(fc.integer({ min: 1, max: 5 })),
});
const all = fc
  .sample(stored, { seed, numRuns: 14, unbiased: true })
  .map((row, index) => ({ ...row, id: index + 1, isHidden: index % 5 === 3 }));
const t = useDatabase(
  Rows,
  `insert into rows select * from json_populate_recordset(null::rows, $$${JSON.stringify(all.toReversed())}$$)`,
);

/** Every step takes these and gives these, so that any can follow any. */
interface Item {
  a: number | null;
  b: number | null;
  s: string | null;
  at: Date;
}

interface Step {
  readonly name: string;
  readonly query: (items: any) => Query<Item>;
  readonly array: (items: Item[]) => Item[];
}

const names = ['a', 'b', 's', 'at'] as const;
const item = ({ a, b, s, at }: any, changes = {}): any => ({ a, b, s, at, ...changes });
/** As `item`, without reading the members that are replaced, which a callback may not do. */
const but = (row: any, changes: any = {}): any =>
  Object.fromEntries(names.map((name) => [name, name in changes ? changes[name] : row[name]]));
const visible = all.filter((row) => !row.isHidden);
const childrenOf = (id: number) => visible.filter((row) => row.parentId === id);
const textOf = (row: Item): string => JSON.stringify(item(row));
const distinct = (items: Item[]): Item[] => [...new Map(items.map((row) => [textOf(row), row])).values()];
const compare = (x: any, y: any): number =>
  x === null || y === null ? +(x === null) - +(y === null) : x < y ? -1 : +(x > y);
const sorted = (items: Item[]): Item[] =>
  items.toSorted((x, y) => names.map((name) => compare(x[name], y[name])).find(Boolean) ?? 0);
const sort = (items: any) =>
  items
    .orderBy((r: any) => r.a)
    .thenBy((r: any) => r.b)
    .thenBy((r: any) => r.s)
    .thenBy((r: any) => r.at);
const total = (values: (number | null)[]): number => values.reduce<number>((sum, n) => sum + (n ?? 0), 0);
const groups = (items: Item[], key: 'a' | 'b'): Item[][] =>
  [...new Set(items.map((r) => r[key]))].map((k) => items.filter((r) => r[key] === k));
const step = (name: string, query: Step['query'], array: Step['array']): Step => ({ name, query, array });

const sources: Step[] = [
  step(
    'rows',
    () => t.db.rows.select((r) => but(r)),
    () => visible,
  ),
  step(
    'some rows',
    () => t.db.rows.where((r) => r.a.lt(2).not()).select((r) => but(r)),
    () => visible.filter((r) => r.a === null || r.a >= 2),
  ),
  step(
    'last rows',
    () =>
      t.db.rows
        .orderBy('id', 'desc')
        .take(4)
        .select((r) => but(r)),
    () => visible.slice(-4),
  ),
  step(
    'children',
    () =>
      t.db.rows.selectMany(
        (r) => r.children,
        (r, child) => but(child, { a: r.a }),
      ),
    () => visible.flatMap((r) => childrenOf(r.id).map((child) => item(child, { a: r.a }))),
  ),
  step(
    'counts',
    () => t.db.rows.select((r) => but(r, { a: r.children.count(), b: r.children.countDistinct((c) => c.b) })),
    () =>
      visible.map((r) => item(r, { a: childrenOf(r.id).length, b: new Set(childrenOf(r.id).map((c) => c.b)).size })),
  ),
];

const key = fc.constantFrom('a', 'b');
const source = fc.constantFrom(...sources);
const rowByRow = fc.oneof(
  fc.tuple(key, small).map(([k, n]) =>
    step(
      `not ${k} > ${n}`,
      (q) => q.where((r: any) => r[k].gt(n).not()),
      (items) => items.filter((r) => !(r[k] !== null && r[k] > n)),
    ),
  ),
  fc.constant(
    step(
      'text',
      (q) => q.select((r: any) => but(r, { s: r.s.substring(1).padStart(2, 'x'), b: r.s.indexOf('b') })),
      (items) =>
        items.map((r) => item(r, { s: r.s?.substring(1).padStart(2, 'x') ?? null, b: r.s?.indexOf('b') ?? null })),
    ),
  ),
  fc.constant(
    step(
      'dates',
      (q) =>
        q.select((r: any) =>
          but(r, { at: r.at.plus({ days: 9 }).truncate('day'), a: value(6).subtract(r.at.dayOfWeek()) }),
        ),
      (items) =>
        items.map((r) => item(r, { at: new Date((Math.floor(+r.at / 864e5) + 9) * 864e5), a: 6 - r.at.getUTCDay() })),
    ),
  ),
  fc.constant(step('distinct', (q) => q.distinct(), distinct)),
  fc.nat(9).map((n) =>
    step(
      `skip 1, take ${n}`,
      (q) => sort(q).skip(1).take(n),
      (items) => sorted(items).slice(1, n + 1),
    ),
  ),
);
const combining = fc.tuple(source, key, key).chain(([other, mine, theirs]) => {
  const [query, array] = [() => other.query(undefined), other.array([])];
  const has = (row: Item): boolean => array.some((each) => textOf(each) === textOf(row));
  const partners = (row: Item): Item[] => array.filter((each) => each[theirs] === row[mine]);
  const on = (x: any, y: any) => x[mine].eq(y[theirs]);
  const named = (name: string, q: Step['query'], a: Step['array']) =>
    step(`${name} ${other.name} ${mine}=${theirs}`, q, a);
  return fc.constantFrom(
    named(
      'union',
      (q) => q.union(query()),
      (items) => distinct([...items, ...array]),
    ),
    named(
      'unionAll',
      (q) => q.unionAll(query()),
      (items) => [...items, ...array],
    ),
    named(
      'intersect',
      (q) => q.intersect(query()),
      (items) => distinct(items).filter(has),
    ),
    named(
      'except',
      (q) => q.except(query()),
      (items) => distinct(items).filter((row) => !has(row)),
    ),
    named(
      'join',
      (q) => q.join(query(), on, (x: any, y: any) => but(x, { s: y.s })),
      (items) => items.flatMap((x) => partners(x).map((y) => item(x, { s: y.s }))),
    ),
    named(
      'leftJoin',
      (q) => q.leftJoin(query(), on, (x: any, y: any) => but(x, { s: y.s, b: y.isNull().choose(9, y.b) })),
      (items) =>
        items.flatMap((x) =>
          (partners(x).length > 0 ? partners(x) : [{ s: null, b: 9 }]).map((y) => item(x, { s: y.s, b: y.b })),
        ),
    ),
    named(
      'not in',
      (q) => q.where((r: any) => r[mine].in(query().select((y: any) => y[theirs])).not()),
      (items) => items.filter((r) => partners(r).length === 0),
    ),
    named(
      'in',
      (q) => q.where((r: any) => r[mine].in(query().select((y: any) => y[theirs]))),
      (items) => items.filter((r) => partners(r).length > 0),
    ),
  );
});
const spanning = key.chain((k) =>
  fc.constantFrom(
    step(
      `rank and running sum by ${k}`,
      (q) =>
        q.select((r: any) =>
          but(r, {
            a: over({ partitionBy: r[k], orderByDescending: r.s }).rank(),
            b: over({ orderBy: r[k] }).sum(r.a),
          }),
        ),
      (items) =>
        items.map((r) =>
          item(r, {
            a: 1 + items.filter((x) => x[k] === r[k] && compare(x.s, r.s) > 0).length,
            b: total(items.filter((x) => compare(x[k], r[k]) <= 0).map((x) => x.a)),
          }),
        ),
    ),
    step(
      `two for each ${k}`,
      (q) => sort(q).where((r: any) => over({ partitionBy: r[k] }).rowNumber().lte(2)),
      (items) => groups(sorted(items), k).flatMap((rows) => rows.slice(0, 2)),
    ),
    step(
      `lag ${k}`,
      (q) =>
        sort(q).select((r: any) =>
          but(r, { a: over().lag(r[k]), b: over({ orderBy: over().count().subtract(r[k]) }).denseRank() }),
        ),
      (items) =>
        sorted(items).map((r, index, rows) =>
          item(r, {
            a: rows[index - 1]?.[k] ?? null,
            b: groups(items, k).filter(([x]) => r[k] === null || (x?.[k] ?? -99) >= r[k]).length,
          }),
        ),
    ),
    step(
      `group by ${k}`,
      (q) =>
        q
          .groupBy((r: any) => r[k])
          .select((g: any) => ({
            a: g.key,
            b: g.countDistinct((r: any) => r.s),
            s: sort(g)
              .take(3)
              .stringJoin((r: any) => r.s, '-'),
            at: g.max((r: any) => r.at),
          })),
      (items) =>
        groups(sorted(items), k).map((rows) => ({
          a: rows[0]?.[k] ?? null,
          b: new Set(rows.map((r) => r.s)).size,
          s: rows
            .slice(0, 3)
            .map((r) => r.s)
            .join('-'),
          at: new Date(Math.max(...rows.map((r) => +r.at))),
        })),
    ),
    step(
      `first of each ${k}`,
      (q) =>
        sort(q)
          .groupBy((r: any) => r[k])
          .select((g: any) => but(g.firstOrNull())),
      (items) => groups(sorted(items), k).map((rows) => rows[0] as Item),
    ),
  ),
);

test('Postgres and arrays agree on random compositions of joins, sets, windows and groups', () =>
  fc.assert(
    fc.asyncProperty(
      source,
      fc.array(fc.oneof(rowByRow, combining, spanning), { minLength: 1, maxLength: 4 }),
      async (start, steps) => {
        const query = steps.reduce((items, next) => next.query(items), start.query(undefined));
        const expected = sorted(steps.reduce((items, next) => next.array(items), start.array([])));
        expect(sorted(await query.toArray()).map(textOf)).toEqual(expected.map(textOf));
        const { items, total } = await sort(query).pageByNumber({ number: 2, size: 3 });
        expect([items.map(textOf), total]).toEqual([expected.slice(3, 6).map(textOf), expected.length]);
      },
    ),
    { seed, numRuns: 200 },
  ));
