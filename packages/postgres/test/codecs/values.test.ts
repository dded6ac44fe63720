import { runInNewContext } from 'node:vm';
import type { ValueKind } from '@keelson/model';
import { arrayParameter, codecFor, encodeArray, scalarCodec, ValueError } from '@keelson/postgres';
import fc from 'fast-check';
import { testNeeding } from '../../../testing/test/support/server-features';
import { failureOf, useDatabase } from '../support/database';
import { load, property, roundTrip, store } from '../support/properties';

const database = useDatabase();
const text = fc.oneof(
  fc.string({ unit: 'binary' }).filter((each) => !each.includes('\0')),
  fc.array(fc.constantFrom('"', '\\', ',', '{', '}', 'NULL', ' ', "'", '\n')).map((parts) => parts.join('')),
);
const json = fc.jsonValue({ maxDepth: 3 }).map((value) => JSON.parse(JSON.stringify(value)));
const date = fc.date({ min: new Date('-004713-11-24T00:00:00Z'), noInvalidDate: true });
const day = fc
  .date({ min: new Date('0001-01-01T00:00Z'), max: new Date('9999-12-31T00:00Z'), noInvalidDate: true })
  .map((each) => each.toISOString().slice(0, 10));

describe.each<[ValueKind, string, fc.Arbitrary<unknown>]>([
  ['string', 'text', text],
  ['integer', 'integer', fc.integer()],
  ['integer', 'bigint', fc.maxSafeInteger()],
  ['double', 'double precision', fc.double()],
  ['numeric', 'numeric', fc.double().filter((each) => !Object.is(each, -0))],
  ['numeric', 'numeric(12,2)', fc.integer().map((cents) => cents / 100)],
  ['bigint', 'bigint', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ['bigint', 'numeric', fc.bigInt()],
  ['decimal', 'numeric', fc.tuple(fc.bigInt(), fc.nat()).map(([whole, fraction]) => `${whole}.${fraction}`)],
  ['boolean', 'boolean', fc.boolean()],
  ['timestamp', 'timestamp with time zone', date],
  ['timestamp', 'timestamp(3) without time zone', date],
  ['dateOnly', 'date', day],
  ['bytes', 'bytea', fc.uint8Array()],
  ['uuid', 'uuid', fc.uuid()],
  ['json', 'jsonb', json],
])('every %s in %s', (kind, storeType, values) => {
  test('comes back unchanged, alone and in an array with nulls', async () => {
    const session = database.open();
    const [single, array] = [property(kind, storeType), property(kind, `${storeType}[]`)];
    await fc.assert(
      fc.asyncProperty(values, fc.array(fc.option(values)), async (value, list) => {
        expect(await roundTrip(session, single, value)).toEqual(value);
        expect(await roundTrip(session, array, list)).toEqual(list);
      }),
      { seed: 3, numRuns: 150 },
    );
  });
});

test.each<[ValueKind, string, unknown, string]>([
  ['bigint', 'bigint', 9007199254740993n, '9007199254740993'],
  ['decimal', 'numeric', '12345678901234567890.123456789', '12345678901234567890.123456789'],
  ['decimal', 'numeric(4,2)', '19.9000', '19.90'],
  ['integer', 'smallint', -32768, '-32768'],
  ['integer', 'xid', 4294967295, '4294967295'],
  ['integer', 'real', 0.1, '0.1'],
  ['double', 'real', -0, '-0'],
  ['double', 'real', 16777216, '1.6777216e+07'],
  ['string', 'character varying(2)', '😀😀', '😀😀'],
  ['string', 'character(3)', 'abc', 'abc'],
  ['string', 'bit(3)', '101', '101'],
  ['string', 'integer[]', '{{1},{2}}', '{{1},{2}}'],
  ['uuid', 'uuid', '0198C0DE-0000-7000-8000-00000000000A', '0198c0de-0000-7000-8000-00000000000a'],
  ['timestamp', 'timestamp', new Date('0050-06-01T12:00:00.5Z'), '0050-06-01 12:00:00.5'],
  ['timestamp', 'timestamp', new Date('-000043-03-15T00:00:00Z'), '0044-03-15 00:00:00 BC'],
  ['timestamp', 'timestamp', new Date('+012345-01-01T00:00:00Z'), '12345-01-01 00:00:00'],
  ['timestamp', 'date', new Date('2026-03-14T00:00:00Z'), '2026-03-14'],
  ['dateOnly', 'date', '0044-03-15 BC', '0044-03-15 BC'],
  ['dateOnly', 'date', 'infinity', 'infinity'],
  ['json', 'jsonb', '10.5', '"10.5"'],
  ['json', 'jsonb', [], '[]'],
  ['json', 'jsonb', { a: null, b: undefined }, '{"a": null}'],
  ['timestamp', 'timestamp', runInNewContext('new Date(0)'), '1970-01-01 00:00:00'],
  ['bytes', 'bytea', runInNewContext('new Uint8Array([0, 1, 2, 3]).subarray(1, 3)'), '\\x0102'],
  ['json', 'jsonb', runInNewContext('({ a: [1] })'), '{"a": [1]}'],
])('a %s in %s, %p, is stored as %s', async (kind, storeType, value, stored) => {
  const member = property(kind, storeType, { valueType: { kind, isArray: false } });
  expect(await store(database.open(), member, value)).toBe(stored);
});

testNeeding(15)('a decimal is stored in a column with a negative scale', async () => {
  expect(await store(database.open(), property('decimal', 'numeric(2,-2)'), '1200')).toBe('1200');
});

const cycle: any = {};
cycle.self = [cycle];

test.each<[ValueKind, string, unknown, RegExp]>([
  ['integer', 'integer', 19.99, /whole number.*Double or Decimal/],
  ['integer', 'integer', Number.NaN, /whole number/],
  ['integer', 'integer', 2 ** 31, /holds -2147483648 to 2147483647.*bigint/],
  ['integer', 'smallint', 32768, /holds -32768 to 32767/],
  ['integer', 'bigint', 2 ** 53, /too large to be exact/],
  ['integer', 'integer', '1', /takes a number, but was given a string/],
  ['double', 'integer', 1.5, /whole number/],
  ['double', 'real', 0.123456789, /would round/],
  ['double', 'real', 1e39, /would round/],
  ['double', 'real', 1e-50, /would round/],
  ['numeric', 'numeric(10,2)', 0.1 + 0.2, /more decimal places/],
  ['numeric', 'numeric(10,2)', 1e-7, /more decimal places/],
  ['numeric', 'numeric(4,2)', 100, /too large/],
  ['numeric', 'numeric(4,2)', Number.POSITIVE_INFINITY, /too large/],
  ['decimal', 'numeric(5)', '1.5', /more decimal places/],
  ['decimal', 'numeric', '1,5', /not one/],
  ['decimal', 'numeric', 19.99, /in a string/],
  ['decimal', 'double precision', '0.12345678901234567891', /would round/],
  ['decimal', 'money', '1.005', /decimal places/],
  ['string', 'numeric(5,1)', '1.55', /more decimal places/],
  ['bigint', 'bigint', 2n ** 63n, /outside/],
  ['bigint', 'bigint', 1, /takes a bigint/],
  ['string', 'character varying(3)', 'abcd', /at most 3/],
  ['string', 'varchar(3)', 'abc  ', /at most 3/],
  ['string', 'character', 'a ', /at most 1/],
  ['string', 'varchar(3)[]', ['abcd'], /at most 3/],
  ['string', 'text', 'a\0b', /NUL/],
  ['string', 'text', '😀'.slice(0, 1), /surrogate/],
  ['string', 'text[]', ['a', undefined], /undefined element/],
  ['string', 'text[]', 'a', /takes an array/],
  ['boolean', 'boolean', 1, /takes a boolean/],
  ['uuid', 'uuid', 'nope', /not one/],
  ['bytes', 'bytea', [1], /takes a Uint8Array/],
  ['timestamp', 'timestamptz', new Date(Number.NaN), /invalid Date/],
  ['timestamp', 'timestamptz', new Date(-8e15), /before 4714 BC/],
  ['timestamp', 'timestamptz', '2026-01-01', /takes a Date/],
  ['timestamp', 'timestamp(0) with time zone', new Date(500), /decimal places of a second/],
  ['timestamp', 'date', new Date(3_600_000), /midnight UTC/],
  ['dateOnly', 'date', '2026-02-29', /not one/],
  ['dateOnly', 'date', '2026-03-14T23:00:00Z', /not one/],
  ['dateOnly', 'date', 'today', /not one/],
  ['json', 'jsonb', { a: Number.NaN }, /NaN/],
  ['json', 'jsonb', { a: new Date() }, /a Date/],
  ['json', 'jsonb', [1n], /a bigint/],
  ['json', 'jsonb', new Map(), /a Map/],
  ['json', 'jsonb', [undefined], /undefined/],
  ['json', 'jsonb', { toJSON: () => 1 }, /a function/],
  ['json', 'jsonb', new (class Point {})(), /instance of a class/],
  ['json', 'jsonb', { 'a\0': 1 }, /NUL/],
  ['json', 'jsonb', cycle, /refers to itself/],
  ['json', 'jsonb', JSON.parse('['.repeat(1001) + ']'.repeat(1001)), /1000 levels/],
])('a %s that %s would bend is refused by name (%#)', (kind, storeType, value, reason) => {
  const encode = () => codecFor(property(kind, storeType)).encode(value);
  expect(encode).toThrow(ValueError);
  expect(encode).toThrow(/Boat\.value/);
  expect(encode).toThrow(reason);
});

test.each<[ValueKind, string, string, RegExp]>([
  ['integer', 'bigint', '9007199254740993', /as bigint/],
  ['numeric', 'numeric', '0.12345678901234567891', /as Decimal/],
  ['numeric', 'numeric', '1e-400', /as Decimal/],
  ['bigint', 'numeric', '1.5', /as Decimal/],
  ['timestamp', 'timestamptz', '-infinity', /infinity/],
  ['timestamp', 'timestamp', '290000-01-01', /too late/],
  ['integer', 'integer[]', '{{1},{2}}', /one dimension/],
  ['integer', 'integer[]', '[0:1]={1,2}', /starts at 1/],
  ['json', 'jsonb', '{"id": 9007199254740993}', /would round/],
  ['json', 'json', '[1e400]', /would round/],
])('a stored value that a %s cannot hold (%s %s) is refused by name', async (kind, storeType, literal, reason) => {
  const error = await failureOf(load(database.open(), property(kind, storeType), literal));
  expect(error).toBeInstanceOf(ValueError);
  expect(error.message).toMatch(/^Boat\.value cannot be read/);
  expect(error.message).toMatch(reason);
  expect(error.message).not.toContain(literal);
});

test('whatever float is accepted for a real column comes back the same', async () => {
  const session = database.open();
  const member = property('double', 'real');
  const candidates = fc
    .tuple(fc.float(), fc.integer({ min: 5, max: 9 }))
    .map(([x, digits]) => Number(x.toPrecision(digits)));
  let accepted = 0;
  await fc.assert(
    fc.asyncProperty(candidates, async (value) => {
      const back = await load(session, member, String(value)).catch(() => undefined);
      const isAccepted = await store(session, member, value).then(
        () => true,
        () => false,
      );
      expect(isAccepted).toBe(back === value || Number.isNaN(value));
      accepted += Number(isAccepted);
    }),
    { seed: 5, numRuns: 1000 },
  );
  expect(accepted).toBeGreaterThan(100);
});

test('money is read as a plain decimal, or not at all', () => {
  const { decode } = codecFor(property('decimal', 'money'));
  expect(decode('-$1,234.50')).toBe('-1234.50');
  expect(() => decode('1.234,50 €')).toThrow(/lc_monetary/);
});

test('an aggregate is a whole number only if it really is one', () => {
  const { decode } = scalarCodec('integer', 'sum');
  expect(decode('12.0000000000000000')).toBe(12);
  expect(() => decode('12.0000000000000000001')).toThrow(/not a whole number/);
});

test('microseconds are dropped towards the past, before 1970 too', async () => {
  const member = property('timestamp', 'timestamptz');
  expect(await load(database.open(), member, '1969-12-31 23:59:59.999999Z')).toEqual(new Date(-1));
});

test('long numbers inside JSON strings are only text, and `__proto__` is only a key', async () => {
  const value = JSON.parse('{"__proto__": {"polluted": "\\" 90071992547409931234"}}');
  const back = (await roundTrip(database.open(), property('json', 'jsonb'), value)) as any;
  expect(Object.entries(back)).toEqual(Object.entries(value));
  expect(back.polluted).toBeUndefined();
});

test('an operand is not held to the length or scale of its column, and the cast does not cut it', () => {
  const name = codecFor(property('string', 'character varying(2)'));
  expect([name.encodeOperand('abc'), name.castType]).toEqual(['abc', 'character varying']);
  const price = codecFor(property('numeric', 'numeric(4,2)[]'));
  expect([price.encodeOperand([100.005]), price.castType]).toEqual(['{"100.005"}', 'numeric[]']);
  expect(codecFor(property('string', '"My (odd)"."Type"')).castType).toBe('"My (odd)"."Type"');
});

test('an enum neither stores nor reads a value that it does not have', () => {
  const valueType = { kind: 'string', isArray: true, allowedValues: ['sloop', 'ketch'] } as const;
  const codec = codecFor(property('string', 'text[]', { valueType }));
  expect(codec.decode('{ketch,NULL}')).toEqual(['ketch', null]);
  expect(() => codec.encode(['yawl'])).toThrow("Boat.value takes one of 'sloop', 'ketch'");
  expect(() => codec.decode('{yawl}')).toThrow(/a value other than 'sloop', 'ketch'/);
});

test("a conversion runs around the column's own checks, and its errors name the member", async () => {
  const converter = { toDatabase: (url: URL) => url.href, fromDatabase: (href: string) => new URL(href) };
  const member = property('string', 'varchar(12)', { converter });
  expect(await roundTrip(database.open(), member, new URL('a://b/c'))).toEqual(new URL('a://b/c'));
  expect(() => codecFor(member).encode(new URL('a://b/much-too-long'))).toThrow(/at most 12/);
  expect(() => codecFor(member).decode('')).toThrow(/conversion of Boat\.value threw in fromDatabase/);
});

test('encodeArray carries any texts to unnest', async () => {
  const session = database.open();
  await fc.assert(
    fc.asyncProperty(fc.array(fc.option(text)), async (texts) => {
      expect((await session.execute('select unnest($1::text[])', [encodeArray(texts)])).rows.flat()).toEqual(texts);
    }),
    { seed: 9 },
  );
});

test.each(['text', 'varchar', 'character varying', 'bpchar'])(
  'arrayParameter carries any texts as %s[], beside other parameters, and the log shows them as text',
  async (type) => {
    const log = jest.fn();
    const session = database.open({ log, sensitiveLogging: true });
    const long = fc.tuple(text, fc.nat(300)).map(([unit, count]) => unit.repeat(count));
    await fc.assert(
      fc.asyncProperty(fc.array(fc.option(fc.oneof(text, long))), fc.option(text), async (texts, other) => {
        const sql = `select unnest($1::${type}[]), $2::text`;
        const { rows } = await session.execute(sql, [arrayParameter(texts, type), other]);
        expect(rows).toEqual(texts.map((each) => [each, other]));
        expect(log.mock.lastCall[0].parameters).toEqual([encodeArray(texts), other]);
      }),
      { seed: 9, examples: [[[], null]] },
    );
  },
);

test('a Date is spelled as JavaScript spells it, on every day of four centuries and of the years around 0 and 10000', () => {
  const { encode } = scalarCodec('timestamp', 'the date');
  const wrong: string[] = [];
  for (const [from, to] of [
    [-5, 5],
    [1700, 2101],
    [9995, 10_005],
  ]) {
    const date = new Date('2000-01-01T23:59:58.987Z');
    for (date.setUTCFullYear(from!); date.getUTCFullYear() < to!; date.setUTCDate(date.getUTCDate() + 1)) {
      const year = date.getUTCFullYear();
      const years = String(year > 0 ? year : 1 - year).padStart(4, '0');
      const expected = years + date.toISOString().slice(-20) + (year > 0 ? '' : ' BC');
      if (encode(date) !== expected) wrong.push(expected);
    }
  }
  expect(wrong).toEqual([]);
});
