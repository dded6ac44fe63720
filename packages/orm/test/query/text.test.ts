import fc from 'fast-check';
import {
  type ConventionsBuilder,
  DbContext,
  type Double,
  type ExpressionOf,
  type ModelBuilder,
  sql,
  value,
} from 'keelson';
import { sql as kyselySql } from 'kysely';
import { idsOf, int, nullable, text, typesOf, useDatabase } from './harness';

class Post {
  id!: number;
  body!: string | null;
  words!: string;
  score!: Double;
}

class Blog extends DbContext {
  posts = this.set(Post);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(typesOf([[Post, { id: int, body: nullable(text), words: text, score: { kind: 'double' } }]]));
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Post)
      .property('words')
      .hasColumnType('tsvector')
      .hasComputedColumnSql(`to_tsvector('simple', coalesce(body, ''))`);
  }
}

const bodies = ['Sailing boats on the North Sea', 'A ferry sails north,\nsails south', 'é_1 a\\b $& [x]', '', null];
const scores = [0.1, 1e15, -1.5e-7, 1e21, 0.00001];
const t = useDatabase(
  Blog,
  `insert into posts (id, body, score) select id, body, score from json_populate_recordset(null::posts, $j$${JSON.stringify(
    bodies.map((body, index) => ({ id: index + 1, body, score: scores[index] })),
  )}$j$)`,
);
const each = (projection: (post: ExpressionOf<Post>) => unknown) =>
  t.db.posts.orderBy('id').select(projection).toArray();
const found = async (filter: (post: ExpressionOf<Post>) => any) =>
  idsOf(await t.db.posts.where(filter).orderBy('id').toArray());

test('string methods give what they give in JavaScript', () => {
  const place = fc.oneof(fc.integer({ min: -3, max: 40 }), fc.constantFrom(2.7, -0.5));
  const part = fc.constantFrom('', 'a', 'sails', '\\', '\\&', '$$', '$&x', '%', ' ');
  const call = fc.oneof(
    fc.tuple(fc.constant('substring'), place),
    fc.tuple(fc.constant('substring'), place, fc.oneof(place, fc.constant(Number.POSITIVE_INFINITY))),
    fc.tuple(fc.constant('indexOf'), part),
    fc.tuple(fc.constant('replaceAll'), part, part),
    fc.tuple(fc.constantFrom('padStart', 'padEnd'), place),
    fc.tuple(fc.constantFrom('padStart', 'padEnd'), place, part),
  );
  return fc.assert(
    fc.asyncProperty(call, async ([name, ...args]) => {
      expect(await each((p: any) => p.body[name](...args))).toEqual(
        bodies.map((body: any) => body?.[name](...args) ?? null),
      );
    }),
    { seed: 7, numRuns: 200 },
  );
});

test.each([
  /^sail/i,
  /^sail/,
  /\bsails\b/,
  /ail\B/,
  /,.sails/,
  /,.sails/s,
  /^sails/m,
  /,$/m,
  /^\w/,
  /[\d\s]a/,
  /\W\W\W/,
  /[[]x\]/,
  /(?<n>a)\\b/,
  /\u00e9|\x41 /,
  /^[\s\S]+$/,
  /^$/,
  /[\W]_1/,
  /[^\Wa-z]1/,
  /^[\D-]ai/,
  /[\w-]{7}/,
  /h[\s-z]$/,
  /[\S^]\n/,
  /\$&/,
  /[^\w\s]/,
])('matches(%s) agrees with JavaScript', async (pattern) => {
  expect(await each((p) => p.body.matches(pattern))).toEqual(bodies.map((body) => body !== null && pattern.test(body)));
});

test("a pattern in a string is Postgres's, and what Postgres lacks is refused", async () => {
  expect(await found((p) => p.body.matches('^[[:upper:]] '))).toEqual([2]);
  await expect(found((p) => p.body.matches(/\p{L}/u))).rejects.toThrow(/\\p, which Postgres does not have/);
});

test('trim() takes off what JavaScript calls white space', async () => {
  const padded = '\t \u00a0a b\u3000\ufeff\n';
  expect((await each(() => value(padded).trim()))[0]).toBe(padded.trim());
});

test('toText() writes a number as String() does', async () => {
  expect(await each((p) => p.score.toText())).toEqual(scores.map(String));
  expect(await each((p) => value('#').concat(p.id.multiply(10).toText().padStart(3, '0')))).toEqual([
    '#010',
    '#020',
    '#030',
    '#040',
    '#050',
  ]);
});

describe('search', () => {
  test.each<[string, number[]]>([
    ['sail north', [1, 2]],
    ['"north sea"', [1]],
    ['sail -ferry', [1]],
    ['boat or ferry', [1, 2]],
    ['', []],
    [`' & | ! ( :* \\ \0 \ud800 " ferry`, [2]],
    [`sail ${'- '.repeat(80)}`, [1, 2]],
  ])('takes %j', async (words, ids) => {
    expect(await found((p) => p.body.search(words))).toEqual(ids);
  });

  test('uses the configuration that is given, or that a computed column names', async () => {
    expect(await found((p) => p.body.search('sailing', 'simple'))).toEqual([1]);
    expect(await found((p) => p.words.search('sailing'))).toEqual([1]);
    expect(await found((p) => p.body.search('sail').not())).toEqual([3, 4, 5]);
    await expect(found((p) => p.body.search('x', "english') --"))).rejects.toThrow(
      /name of a text search configuration/,
    );
  });

  test('ranks, and pages by the rank', async () => {
    const ranked = t.db.posts.orderByDescending((p) => p.body.searchRank('sail'));
    const first = await ranked.page({ size: 1 });
    const rest = await ranked.page({ size: 9, after: first.nextCursor });
    expect(idsOf([...first.items, ...rest.items])).toEqual([2, 1, 3, 4, 5]);
  });
});

test('a direction from a request sorts either way, or is refused', async () => {
  expect(idsOf(await t.db.posts.orderBy('score', 'desc').toArray())).toEqual([4, 2, 1, 5, 3]);
  expect(
    idsOf(
      await t.db.posts
        .orderBy((p) => p.id.modulo(2), 'ASC')
        .thenBy('id', 'desc')
        .toArray(),
    ),
  ).toEqual([4, 2, 5, 3, 1]);
  await expect(t.db.posts.orderBy('id', 'desc; --').toArray()).rejects.toThrow(/'asc' or 'desc'/);
});

describe('db.sql', () => {
  test('binds its values and gives rows', async () => {
    const rows = await t.db.sql<{
      id: number;
      said: string;
    }>`select id, ${"'; --"}::text as said from posts where id = any(${[1, 9]})`;
    expect(rows).toEqual([{ id: 1, said: "'; --" }]);
  });

  test('takes fragments, in brackets, and names', async () => {
    const either = sql`id = ${1} or id = ${2}`;
    expect(await t.db.sql`select ${kyselySql.id('id')} from posts where id > 1 and ${either}`).toEqual([{ id: 2 }]);
  });

  test('refuses to drop one of two columns with the same name', async () => {
    await expect(t.db.sql`select 1 as id, 2 as id`).rejects.toThrow(/two columns named "id"/);
  });

  test('joins the transaction', async () => {
    const work = t.db.transaction(async () => {
      expect(await t.db.sql`delete from posts where id = ${1} returning id`).toEqual([{ id: 1 }]);
      throw new Error('undo');
    });
    await expect(work).rejects.toThrow('undo');
    expect(await t.db.posts.count()).toBe(5);
  });

  test('refuses a plain string, undefined and a forgotten await', async () => {
    await expect((t.db.sql as any)('select 1')).rejects.toThrow(/template tag/);
    await expect(t.db.sql`select ${undefined}`).rejects.toThrow(/Placeholder 1 of db\.sql was given undefined/);
    await expect(t.db.sql`select ${Promise.resolve(1)}`).rejects.toThrow(/promise/);
  });
});
