import { and, type Predicate, sql } from 'keelson';
import { idsOf, useDatabase } from './harness';
import { Marina, marinaRows } from './marina';

const t = useDatabase(Marina, marinaRows);
type Callback = (b: any) => any;
type Attempt = (db: any) => Promise<unknown>;

afterEach(() => expect(t.sent.filter((sql) => !sql.startsWith('select'))).toEqual([]));

describe("JavaScript's operators on expressions", () => {
  test.each<[string, Callback]>([
    ['&&', (b) => b.id.eq(1) && b.name.eq('x')],
    ['||', (b) => b.id.eq(1) || b.name.eq('x')],
    ['|| in an operand', (b) => b.isAfloat.and(b.id.eq(1) || b.id.eq(2))],
    ['|| before an operator', (b) => (b.id.eq(1) || b.id.eq(2)).and(b.isAfloat)],
    ['|| in an inner callback', (b) => b.sails.any((s: any) => s.id.eq(1) || s.id.eq(2))],
    ['|| on members', (b) => b.isAfloat || b.id.eq(2)],
    ['??', (b) => (b.nick ?? b.name).eq('x')],
    ['?? with a value', (b) => b.name.eq(b.nick ?? 'x')],
    ['!', (b) => !b.isAfloat],
    ['===', (b) => b.name === 'Tern'],
    ['!== in an operand', (b) => b.id.gt(0).and(b.name !== 'Tern')],
    ['>', (b) => b.length > 3],
    ['a template', (b) => b.name.eq(`${b.nick}`)],
    ['a ternary', (b) => (b.isAfloat ? b.id.eq(1) : b.id.eq(2))],
    [
      'a predicate that is built and discarded',
      (b) => {
        const test = b.id.gt(0);
        test.and(b.isAfloat);
        return test;
      },
    ],
  ])('are refused, every time: %s', async (_name, callback) => {
    for (let run = 0; run < 2; run++) {
      await expect(t.db.boats.where(callback).toArray()).rejects.toThrow(/a\.and\(b\).*a\.or\(b\).*a\.eq\(b\)/);
    }
  });

  test('are refused although the left side alone has been run before', async () => {
    await t.db.boats.where((b) => b.length.eq(1)).toArray();
    const query = t.db.boats.where((b) => b.length.eq(1) || b.length.eq(2));
    await expect(query.toArray()).rejects.toMatchObject({ reason: 'misusedExpression' });
  });

  test('are refused in projections and sort keys', async () => {
    const reason = { reason: 'misusedExpression' };
    await expect(t.db.boats.select((b: any) => ({ is: b.id === 1 })).toArray()).rejects.toMatchObject(reason);
    await expect(t.db.boats.select((b) => ({ ...b })).toArray()).rejects.toMatchObject(reason);
    await expect(t.db.boats.orderBy((b) => b.nick ?? b.name).toArray()).rejects.toMatchObject(reason);
  });

  test('may still choose between expressions, and gather them', async () => {
    const gathered = t.db.boats.where((b) => {
      let all: Predicate | undefined;
      for (const id of [1, 2, 3]) all = all ? all.or(b.id.eq(id)) : b.id.eq(id);
      return all ?? b.id.isNull();
    });
    const sifted = t.db.boats.where((b) => and([b.isAfloat, b.id.gt(1), false as never].filter(Boolean)));
    expect(idsOf(await sifted.toArray())).toEqual([3]);
    const key: string = 'length';
    const sorted = gathered.orderByDescending((b) => ({ name: b.name, length: b.length })[key] ?? b.id).thenBy('id');
    expect(idsOf(await sorted.toArray())).toEqual([2, 1, 3]);
  });
});

describe('undefined', () => {
  test.each<[string, Attempt, RegExp]>([
    ['eq', (db) => db.boats.where((b: any) => b.nick.eq(undefined)).toArray(), /Boat\.nick/],
    ['in', (db) => db.boats.where((b: any) => b.id.in([1, undefined])).toArray(), /Boat\.id/],
    ['an object filter', (db) => db.boats.where({ name: undefined }).executeDelete(), /Boat\.name/],
    ['a key', (db) => db.boats.find(undefined), /Boat\.id/],
    ['where', (db) => db.boats.where(undefined).toArray(), /where/],
    ['and', (db) => db.boats.where((b: any) => and(b.isAfloat, undefined as never)).toArray(), /and/],
    ['any', (db) => db.boats.where((b: any) => b.sails.any(undefined)).toArray(), /any/],
    ['take', (db) => db.boats.take(undefined).toArray(), /take/],
    ['a fragment', (db) => db.boats.where(() => sql`1 = ${undefined}`).toArray(), /Placeholder 1/],
    ['a projection', (db) => db.boats.select(() => ({ a: undefined })).toArray(), /'a'/],
    ['an update', (db) => db.boats.where({ id: 1 }).executeUpdate({ nick: undefined }), /Boat\.nick/],
  ])('is refused in %s', async (_name, attempt, place) => {
    await expect(attempt(t.db)).rejects.toThrow(place);
    await expect(attempt(t.db)).rejects.toThrow(/undefined/);
  });
});

describe('input from a request', () => {
  test.each<[string, Attempt, RegExp]>([
    ['an unknown key', (db) => db.boats.where({ nmae: 'x' }).toArray(), /Did you mean 'name'/],
    ['__proto__', (db) => db.boats.where(JSON.parse('{"__proto__": {"id": 1}}')).toArray(), /__proto__/],
    ['an object for a value', (db) => db.boats.where({ name: { ne: '' } }).toArray(), /Boat\.name.*object/],
    ['an array for a value', (db) => db.boats.where({ id: [1] }).toArray(), /Boat\.id.*array/],
    ['text for a number', (db) => db.boats.where({ id: '1' }).toArray(), /Boat\.id/],
    ['a filter through a navigation', (db) => db.boats.where({ harbour: { name: 'x' } }).toArray(), /by key/],
    ['an unknown sort member', (db) => db.boats.orderBy('id; drop table boats').toArray(), /no mapped member/],
    ['an inherited name', (db) => db.boats.orderBy('constructor').toArray(), /no mapped member/],
    ['a shadow as sort member', (db) => db.boats.orderBy('berth').toArray(), /no mapped member/],
    ['a navigation as sort member', (db) => db.boats.orderBy('harbour.name').toArray(), /not a value to sort by/],
    [
      'a tie-break after take',
      (db) => db.boats.orderBy('name').take(3).where({}).thenBy('length').toArray(),
      /before skip/,
    ],
    ['a negative count', (db) => db.boats.skip(-1).toArray(), /whole number/],
    ['a filter in the place of options', (db) => db.boats.first({ id: 2 }), /goes in where/],
    ['too few key values', (db) => db.boats.find(), /key of Boat/],
    ['SQL in a plain string', (db) => db.boats.fromSql('select * from boats').toArray(), /template tag/],
  ])('is refused when it is %s', async (_name, attempt, message) => {
    await expect(attempt(t.db)).rejects.toThrow(message);
    expect(t.sent).toEqual([]);
  });
});

describe('a mistake in a callback', () => {
  test.each<[Callback, RegExp]>([
    [(b) => b.nmae.eq('x'), /Boat has no mapped member 'nmae'. Did you mean 'name'/],
    [(b) => b.name.startWith('x'), /Boat\.name has no .* Did you mean 'startsWith'/],
    [(b) => b.berth.eq(1), /shadow\(e, 'berth'\)/],
    [(b) => b.id.contains('x'), /contains\(\) does not work on Boat\.id/],
    [(b) => b.name, /Boat\.name is not a condition/],
    [(b) => b.sails, /any\(\)/],
    [async (b) => b.isAfloat, /async/],
  ])('is explained: %s', async (callback, message) => {
    await expect(t.db.boats.where(callback).toArray()).rejects.toThrow(message);
  });

  test('is noticed when an expression outlives its query', async () => {
    let kept: any;
    await t.db.boats.where((b) => (kept ??= b.id.eq(1))).toArray();
    await expect(t.db.boats.where(() => kept).toArray()).rejects.toThrow(/outside the callback/);
  });
});

describe('the limits', () => {
  const repeat = <T>(times: number, first: T, next: (last: T) => T): T =>
    Array.from({ length: times }).reduce<T>(next, first);

  test.each<[string, Attempt]>([
    ['depth', (db) => db.boats.where((b: any) => repeat(100_000, b.isAfloat, (p) => p.not())).toArray()],
    ['size', (db) => db.boats.where((b: any) => repeat(60, b.isAfloat, (p) => p.and(p))).toArray()],
    ['includes', (db) => db.sailors.include(`${'mentor.'.repeat(40)}mentor`).toArray()],
    ['subqueries', (db) => repeat(500, db.boats, (q) => q.take(5).where({ id: 1 })).toArray()],
  ])('on %s give a clear refusal', async (_name, attempt) => {
    await expect(attempt(t.db)).rejects.toMatchObject({ reason: 'tooComplex' });
  });

  test('can be reached', async () => {
    expect(await t.db.boats.count((b) => repeat(190, b.isAfloat, (p) => p.not()))).toBe(2);
    expect(await repeat(60, t.db.boats.skip(0), (q) => q.take(5).where({ id: 1 })).count()).toBe(1);
    expect(await repeat(3000, t.db.boats.skip(0), (q) => q.where({ id: 1 })).count()).toBe(1);
    expect(
      await t.db.sailors
        .include(`${'pupils.'.repeat(31)}pupils`)
        .asSingleQuery()
        .toArray(),
    ).toHaveLength(4);
  });
});
