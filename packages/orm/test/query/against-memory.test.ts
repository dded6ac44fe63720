import fc from 'fast-check';
import { type ConventionsBuilder, DbContext, type ExpressionOf, type Predicate, type Query } from 'keelson';
import { bool, idsOf, int, nullable, text, typesOf, useDatabase } from './harness';

class Row {
  id!: number;
  a!: number | null;
  b!: number | null;
  c!: number;
  s!: string | null;
  f!: boolean | null;
}

class Rows extends DbContext {
  rows = this.set(Row);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    const members = { id: int, a: nullable(int), b: nullable(int), c: int, s: nullable(text), f: nullable(bool) };
    conventions.useTypes(typesOf([[Row, members]]));
  }
}

const seed = 20260314;
const small = fc.integer({ min: -2, max: 3 });
const orNull = <T>(values: fc.Arbitrary<T>): fc.Arbitrary<T | null> => fc.option(values, { freq: 4 });
const word = fc.string({ unit: fc.constantFrom('a', 'b', '%', '_', '\\'), maxLength: 3 });
const stored = fc.record({ a: orNull(small), b: orNull(small), c: small, s: orNull(word), f: orNull(fc.boolean()) });
const rows: Row[] = fc.sample(stored, { seed, numRuns: 60 }).map((row, index) => ({ ...row, id: index + 1 }));
const t = useDatabase(
  Rows,
  `insert into rows select * from json_populate_recordset(null::rows, $$${JSON.stringify(rows.toReversed())}$$)`,
);

/** One thing said twice: for Keelson, and for an array. */
interface Both<E, V> {
  readonly expression: (row: ExpressionOf<Row>) => E;
  readonly value: (row: Row) => V;
}

const column = fc.constantFrom('a', 'b', 'c');
const term: fc.Arbitrary<Both<any, number | null>> = fc.oneof(
  column.map((name) => ({ expression: (e: any) => e[name], value: (r: Row) => r[name] })),
  fc
    .tuple(column, small)
    .map(([name, n]) => ({ expression: (e: any) => e[name].coalesce(n), value: (r: Row) => r[name] ?? n })),
  fc
    .tuple(column, fc.constantFrom('add', 'multiply', 'divide', 'modulo'), fc.constantFrom(2, -3, 0.5))
    .map(([name, op, n]) => ({
      expression: (e: any) => e[name][op](n),
      value: ({ [name]: x }: Row) =>
        x === null ? null : { add: x + n, multiply: x * n, divide: x / n, modulo: x % n }[op],
    })),
);
const constant = orNull(small).map((n) => ({ expression: () => n, value: () => n }));

const comparisons = {
  eq: (x: any, y: any) => x === y,
  ne: (x: any, y: any) => x !== y,
  gt: (x: any, y: any) => x !== null && y !== null && x > y,
  lte: (x: any, y: any) => x !== null && y !== null && x <= y,
};
type Test = Both<Predicate<any>, boolean>;
const leaf: fc.Arbitrary<Test> = fc.oneof(
  fc.tuple(term, fc.constantFrom('eq', 'ne', 'gt', 'lte'), fc.oneof(term, constant)).map(
    ([x, op, y]): Test => ({
      expression: (e) => x.expression(e)[op](y.expression(e)),
      value: (r) => comparisons[op](x.value(r), y.value(r)),
    }),
  ),
  fc.tuple(term, fc.array(orNull(small), { maxLength: 3 })).map(
    ([x, list]): Test => ({
      expression: (e) => x.expression(e).in(list),
      value: (r) => list.includes(x.value(r)),
    }),
  ),
  fc.tuple(fc.constantFrom('contains', 'startsWith', 'endsWith'), word).map(
    ([op, part]): Test => ({
      expression: (e) => e.s[op](part),
      value: (r) => r.s?.[op === 'contains' ? 'includes' : op](part) ?? false,
    }),
  ),
  fc.constant<Test>({ expression: (e) => e.f.and(true), value: (r) => r.f === true }),
);
const { predicate } = fc.letrec<{ predicate: Test }>((tie) => ({
  predicate: fc.oneof(
    { maxDepth: 3 },
    leaf,
    tie('predicate').map((p): Test => ({ expression: (e) => p.expression(e).not(), value: (r) => !p.value(r) })),
    fc.tuple(tie('predicate'), fc.constantFrom('and', 'or', 'eq'), tie('predicate')).map(
      ([p, op, q]): Test => ({
        expression: (e) => p.expression(e)[op](q.expression(e)),
        value: (r) =>
          ({ and: p.value(r) && q.value(r), or: p.value(r) || q.value(r), eq: p.value(r) === q.value(r) })[op],
      }),
    ),
  ),
}));

interface Step {
  readonly query: (query: Query<Row>) => Query<Row>;
  readonly array: (rows: Row[]) => Row[];
}

const sort = fc.array(fc.tuple(term, fc.boolean()), { minLength: 1, maxLength: 3 }).map(
  (keys): Step => ({
    query: (query) =>
      keys.reduce(
        (sorted, [key, isDown], index) =>
          sorted[`${index ? 'thenBy' : 'orderBy'}${isDown ? 'Descending' : ''}`](key.expression),
        query,
      ),
    array: (all) =>
      all.toSorted((x, y) => {
        const differences = keys.map(
          ([key, isDown]) => ((key.value(x) ?? 99) - (key.value(y) ?? 99)) * (isDown ? -1 : 1),
        );
        return differences.find(Boolean) ?? x.id - y.id;
      }),
  }),
);
const filter = predicate.map(
  (p): Step => ({ query: (q) => q.where(p.expression), array: (all) => all.filter(p.value) }),
);
const take = fc.nat(50).map((n): Step => ({ query: (q) => q.take(n), array: (all) => all.slice(0, n) }));
const skip = fc.nat(10).map((n): Step => ({ query: (q) => q.skip(n), array: (all) => all.slice(n) }));
const steps = fc.array(fc.oneof(filter, sort, take, skip), { maxLength: 5 });

function apply(all: Step[]): [Query<Row>, Row[]] {
  const start: Query<Row> = t.db.rows.asNoTracking();
  return [all.reduce((query, step) => step.query(query), start), all.reduce((array, step) => step.array(array), rows)];
}

describe('Postgres and an array in memory agree', () => {
  test('on random predicates, as filters and as values', () =>
    fc.assert(
      fc.asyncProperty(predicate, async ({ expression, value }) => {
        expect(idsOf(await t.db.rows.where(expression).orderBy('id').toArray())).toEqual(idsOf(rows.filter(value)));
        expect(await t.db.rows.orderBy('id').select(expression).toArray()).toEqual(rows.map(value));
      }),
      { seed, numRuns: 300 },
    ));

  test('on random chains of filters, orders, skips and takes', () =>
    fc.assert(
      fc.asyncProperty(steps, async (all) => {
        const [query, expected] = apply(all);
        expect(idsOf(await query.skip(0).toArray())).toEqual(idsOf(expected));
        expect(await query.count()).toBe(expected.length);
      }),
      { seed, numRuns: 200 },
    ));

  test('on keyset pages in random orders', () =>
    fc.assert(
      fc.asyncProperty(sort, steps, fc.integer({ min: 3, max: 20 }), async (order, more, size) => {
        const [query, expected] = apply([order, ...more]);
        const seen: number[] = [];
        let after: string | null = null;
        do {
          const page: { items: Row[]; nextCursor: string | null } = await query.page({ size, after });
          seen.push(...idsOf(page.items));
          after = page.nextCursor;
        } while (after !== null && seen.length <= rows.length);
        expect(seen).toEqual(idsOf(expected));
      }),
      { seed, numRuns: 100 },
    ));

  test('on groups', () =>
    fc.assert(
      fc.asyncProperty(steps, column, predicate, async (all, name, test) => {
        const [query, array] = apply(all);
        const groups = query.groupBy((r) => r[name]).orderBy((g) => g.key);
        const keys = [...new Set(array.map((r) => r[name]))].sort((x, y) => (x ?? 99) - (y ?? 99));
        const expected = keys.map((key) => {
          const items = array.filter((r) => r[name] === key);
          return [key, items.filter(test.value).length, items.reduce((sum, r) => sum + (r.a ?? 0), 0)];
        });
        expect(await groups.select((g) => [g.key, g.count(test.expression), g.sum((r) => r.a)]).toArray()).toEqual(
          expected,
        );
      }),
      { seed, numRuns: 60 },
    ));
});
