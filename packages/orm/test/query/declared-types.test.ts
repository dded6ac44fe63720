import {
  and,
  type ConventionsBuilder,
  DbContext,
  type Decimal,
  type Double,
  type ModelBuilder,
  type Query,
  sql,
  value,
} from 'keelson';
import { bool, int, text, typesOf, useDatabase } from './harness';

class Item {
  id!: number;
  paid!: boolean;
  status!: string;
  fee!: Decimal;
  rough!: Double;
  exact!: Double;
  email!: string;
  code!: string;
  long!: string;
  cents!: Decimal;
  ip!: string;
  at!: Date;
  second!: Date;
  stamp!: Date;
}

class Stock extends DbContext {
  items = this.set(Item);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    const [decimal, double, date] = [{ kind: 'decimal' }, { kind: 'double' }, { kind: 'timestamp' }] as const;
    const texts = { status: text, email: text, code: text, long: text, ip: text };
    const numbers = { fee: decimal, cents: decimal, rough: double, exact: double };
    conventions.useTypes(
      typesOf([[Item, { id: int, paid: bool, ...texts, ...numbers, at: date, second: date, stamp: date }]]),
    );
  }

  protected override onModelCreating(model: ModelBuilder): void {
    const item = model.entity(Item);
    const columns = {
      fee: 'numeric(6,2)',
      rough: 'real',
      email: 'email',
      code: 'code',
      cents: 'cents',
      ip: 'inet',
      second: 'timestamptz(0)',
      stamp: 'stamp',
    };
    for (const [name, type] of Object.entries(columns)) item.property(name as 'fee').hasColumnType(type);
    item.property('status').hasConversion({
      toDatabase: (s: string) => s.toUpperCase(),
      fromDatabase: (s: string) => s.toLowerCase(),
      type: String,
    });
  }
}

const t = useDatabase(
  Stock,
  `insert into items (id, paid, status, fee, rough, exact, email, code, long, cents, ip, at, second, stamp)
   select i, false, 'OPEN', 2, 0.1, 0.1, 'a@b', 'abc', 'abcdef', 1, '10.0.0.1', '2026-01-01 00:00:01.4Z', 'epoch', 'epoch'
   from generate_series(1, 4) i`,
  {
    resetEach: true,
    before: `create domain email as text not null check (value like '%@%'); create domain code as varchar(3);
      create domain cents as numeric(6,2); create domain stamp as timestamp(0);
      do $$ begin execute format('alter database %I set timezone = %L', current_database(), 'Asia/Tokyo'); end $$`,
  },
);
const one = () => t.db.items.where({ id: 1 });

test('a value is compared with a domain without its check or its length', async () => {
  expect(
    await t.db.items.count((i) => i.email.eq('nobody').or(i.email.in(['x']), i.code.eq('abcdef'), i.cents.eq('1.001'))),
  ).toBe(0);
  expect(
    await t.db.items.count((i) =>
      and(i.email.in(['x', 'a@b']), i.email.gt('a'), i.code.ne('abcd'), i.stamp.eq(i.second)),
    ),
  ).toBe(4);
});

test('a real and an inet are computed with as they are read', async () => {
  const computed = one().select((i) => [
    i.rough.eq(i.exact),
    i.ip.endsWith('.1'),
    i.ip.length,
    sql.string`${i.ip}`.eq('10.0.0.1'),
    i.ip.eq(i.long),
  ]);
  expect(await computed.single()).toEqual([true, true, 8, true, false]);
});

test('a value beside a real keeps all its digits', async () => {
  const near = 0.100_000_000_1;
  const tests = one().select((i) => [
    i.rough.eq(0.1),
    i.rough.gte(0.1),
    i.rough.lt(near),
    i.rough.lt(1e300),
    i.rough.eq(near),
    i.rough.in([near]),
    i.rough.gt(0.1),
  ]);
  expect(await tests.single()).toEqual([true, true, true, true, false, false, false]);
});

test('a fragment has its declared type', async () => {
  const computed = one().select((i) => [
    sql.double`1`.divide(sql.double`2`),
    sql.double`${i.rough}`.eq(0.1),
    sql.double`${i.rough}`.in([0.1]),
    sql.double`${i.id}`.lt(1.5),
    sql.double`${i.rough}`.add(0.2),
    sql.integer`2000000000`.multiply(sql.integer`2`),
    sql.decimal`1`.divide(sql.decimal`4`).eq('0.25'),
    sql.string`${i.id}`.eq('1'),
  ]);
  expect(await computed.single()).toEqual([0.5, true, true, true, 0.1 + 0.2, 4e9, true, true]);
  expect(await t.db.items.sum((i) => sql.double`${i.rough}`)).toBe(0.1 + 0.1 + 0.1 + 0.1);
});

test('the constants of choose() take the type of what they meet', async () => {
  expect(await t.db.items.count((i) => i.status.eq(i.paid.choose('done', i.id.eq(1).choose('open', 'late'))))).toBe(1);
  expect(await t.db.items.count((i) => i.paid.choose('done', 'open').eq(i.status))).toBe(4);
  expect(
    await one()
      .select((i) => i.fee.add(i.paid.choose('1.50', '2.50') as any))
      .single(),
  ).toBe('4.50');
  await one().executeUpdate((i) => ({ fee: i.paid.choose('1.00', '3.00'), status: i.paid.choose('done', 'late') }));
  expect(await t.db.sql`select fee, status from items where id = 1`).toEqual([{ fee: '3.00', status: 'LATE' }]);
  await expect(one().executeUpdate((i) => ({ fee: i.paid.choose('1', '3.001') }))).rejects.toThrow(/Item\.fee/);
});

test('numbers of different kinds compare, and value() starts arithmetic', async () => {
  expect(await t.db.items.count((i) => i.id.gt(i.fee).and(i.fee.eq(2), i.fee.lt(2.5)))).toBe(2);
  expect(
    await one()
      .select((i) => [value(1).subtract(i.fee), value('0.5' as Decimal).add(i.id), value(1).lt(i.fee)])
      .single(),
  ).toEqual(['-1.00', '1.5', true]);
});

test.each<[string, (i: any) => object]>([
  ['second', (i) => ({ second: i.at })],
  ['stamp', (i) => ({ stamp: i.at })],
  ['stamp', () => ({ stamp: new Date(400) })],
  ['rough', (i) => ({ rough: i.exact.add(0.023456789012) })],
  ['rough', (i) => ({ rough: i.id.add(16_777_216) })],
  ['code', (i) => ({ code: i.long })],
  ['code', () => ({ code: 'abcd' })],
  ['cents', (i) => ({ cents: i.fee.divide(3) })],
  ['cents', () => ({ cents: '1.005' })],
  ['id', () => ({ id: sql.integer`9.5` })],
])('a bulk update that would round or cut %s fails: %s', async (member, changes) => {
  await expect(one().executeUpdate(changes as never)).rejects.toThrow(new RegExp(`does not fit\\. Item\\.${member} `));
});

test('a bulk update copies what fits, as it is read', async () => {
  await one().executeUpdate((i) => ({
    second: i.at.truncate('second'),
    stamp: i.at.truncate('second'),
    exact: i.rough,
    rough: i.exact,
    code: i.long.substring(3),
    cents: '1.25',
    long: i.ip,
  }));
  const second = new Date('2026-01-01T00:00:01Z');
  expect(await one().single()).toMatchObject({
    second,
    stamp: second,
    exact: 0.1,
    rough: 0.1,
    code: 'def',
    cents: '1.25',
    long: '10.0.0.1',
  });
});

test('an expression past the limit is refused while it is being built', async () => {
  let built = 0;
  const endless = t.db.items.where((i) => and(Array.from({ length: 1e6 }, () => i.id.ne(built++))));
  await expect(endless.count()).rejects.toMatchObject({ reason: 'tooComplex' });
  expect(built).toBeLessThan(200_000);
  expect(() => Array.from({ length: 1e6 }).reduce<Query<Item>>((query) => query.where({ id: 1 }), one())).toThrow(
    /200000 operators/,
  );
});

test('steps that double the SQL are refused, and a chain of replacements does not double it', async () => {
  let doubled = one().select((i) => i.id.add(0));
  for (let step = 0; step < 40; step++) doubled = doubled.select((n) => n.add(n));
  await expect(doubled.toArray()).rejects.toMatchObject({ reason: 'tooComplex' });
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const raised = one().select((i) =>
    letters.reduce((text, letter) => text.replaceAll(letter, letter.toUpperCase()), i.long),
  );
  expect(await raised.single()).toBe('ABCDEF');
});
