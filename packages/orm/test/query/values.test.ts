import type { ConventionsBuilder, DateOnly, Decimal, Json, ModelBuilder, Uuid } from 'keelson';
import { DbContext } from 'keelson';
import { types as pgTypes } from 'pg';
import { bool, collect, int, many, one, text, typesOf, useDatabase } from './harness';

class Money {
  constructor(readonly cents: number) {}
}

class Ledger {
  id!: bigint;
  lines: Line[] = [];
}

class Line {
  id!: number;
  ledgerId!: bigint;
  ledger?: Ledger;
  amount!: Decimal;
  price!: Decimal;
  wide!: number;
  units!: number;
  at!: Date;
  day!: DateOnly;
  token!: Uuid;
  bytes!: Uint8Array;
  isOpen!: boolean;
  isPaid!: boolean;
  fee!: Money;
  code!: string;
  mood!: 'sad' | 'glad';
  tags!: string[];
  extra!: Json<{ size?: number; list?: unknown[]; label?: string | null }>;
}

const types = typesOf([
  [Ledger, { id: { kind: 'bigint' }, lines: many(Line) }],
  [
    Line,
    {
      ...{
        id: int,
        ledgerId: { kind: 'bigint' },
        ledger: one(Ledger),
        amount: { kind: 'decimal' },
        price: { kind: 'decimal' },
      },
      ...{ wide: int, units: int, at: { kind: 'timestamp' }, day: { kind: 'dateOnly' }, token: { kind: 'uuid' } },
      ...{ bytes: { kind: 'bytes' }, isOpen: bool, isPaid: bool, fee: { class: Money }, code: text },
      mood: { ...text, enum: { members: { sad: 'sad', glad: 'glad' } } },
      ...{ tags: { ...text, array: true }, extra: { kind: 'json' } },
    },
  ],
]);

class Books extends DbContext {
  ledgers = this.set(Ledger);
  lines = this.set(Line);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }

  protected override onModelCreating(model: ModelBuilder): void {
    const line = model.entity(Line);
    line.property((l) => l.price).hasPrecision(6, 2);
    line.property((l) => l.wide).hasColumnType('bigint');
    line.property((l) => l.code).hasMaxLength(3);
    line.property((l) => l.mood).usePostgresEnum('Mood');
    line
      .property((l) => l.fee)
      .hasConversion({ type: Number, toDatabase: (m) => m.cents, fromDatabase: (c: number) => new Money(c) });
    line
      .property((l) => l.isPaid)
      .hasConversion({ type: String, toDatabase: (b) => (b ? 'Y' : 'N'), fromDatabase: (s: string) => s === 'Y' });
  }
}

const big = 9007199254740993n;
const exact = '12345678901234567890.123456789';
const token = '0190b8a0-0000-7000-8000-000000000001';
const t = useDatabase(
  Books,
  `insert into ledgers (id) values (${big}), (${big - 1n});
   insert into lines (id, "ledgerId", amount, price, wide, units, at, day, token, bytes, "isOpen", "isPaid", fee, code, mood, tags, extra)
   select n, ${big}, ${exact}, 1.25, 9007199254740991, 2147483647, '2026-03-14 23:30:00.12345+00'::timestamptz + (4 - n) * interval '1 microsecond',
     '2026-03-14', '${token}', '\\x00ff', n = 1, case n when 1 then 'Y' else 'N' end, n * 100, 'abc', case n when 1 then 'glad' else 'sad' end::"Mood",
     array['NULL', 'a,"b"\\'], jsonb_build_object('size', n * 5, 'list', '[]'::jsonb, 'label', case n when 1 then '10.5' end)
   from generate_series(1, 3) as n;
   do $$ begin execute format('alter database %I set timezone = ''Pacific/Kiritimati''', current_database()); end $$`,
  { resetEach: true },
);

const first = {
  ...{ ledgerId: big, amount: exact, at: new Date('2026-03-14T23:30:00.123Z'), day: '2026-03-14', token, isOpen: true },
  ...{
    isPaid: true,
    fee: new Money(100),
    mood: 'glad',
    tags: ['NULL', 'a,"b"\\'],
    extra: { size: 5, list: [], label: '10.5' },
  },
};

describe('a stored value', () => {
  test('is exact at the root, in includes, in projections and in streams', async () => {
    const ledgers = t.db.ledgers.asNoTracking().where({ id: big });
    const included = ledgers.include((l) => l.lines);
    const picked = (l: any): any => Object.fromEntries([...Object.keys(first), 'bytes'].map((name) => [name, l[name]]));
    for (const line of [
      await t.db.lines.find(1),
      (await included.single()).lines[0],
      (await included.asSingleQuery().single()).lines[0],
      (await collect(included.stream()))[0]?.lines[0],
      await t.db.lines.select(picked).first(),
      (await ledgers.select((l) => l.lines.select(picked)).single())[0],
    ]) {
      expect(line).toMatchObject(first);
      expect([...line.bytes]).toEqual([0, 255]);
    }
  });

  test('is exact as a key', async () => {
    expect((await t.db.ledgers.find(big))?.id).toBe(big);
    const ledgers = await t.db.ledgers
      .include((l) => l.lines)
      .orderBy('id')
      .toArray();
    expect(ledgers.map((l) => [l.id, l.lines.length])).toEqual([
      [big - 1n, 0],
      [big, 3],
    ]);
  });

  test('is exact in aggregates and arithmetic', async () => {
    const { lines } = t.db;
    expect(await lines.sum((l) => l.ledgerId)).toBe(big * 3n);
    expect(await lines.average((l) => l.ledgerId)).toBe(String(big));
    expect(await lines.sum((l) => l.amount)).toBe('37037036703703703670.370370367');
    expect(await lines.average((l) => l.amount)).toBe(exact);
    expect(await lines.sum((l) => l.units)).toBe(2147483647 * 3);
    const computed = lines.select((l) => [
      l.units.add(l.units),
      l.ledgerId.divide(2n),
      l.price.multiply(1.1),
      l.id.multiply(l.price),
      l.id.divide(3),
    ]);
    expect(await computed.first()).toEqual([2147483647 * 2, big / 2n, '1.375', '1.25', 1 / 3]);
    const extremes = [await lines.max((l) => l.token), await lines.min((l) => l.isOpen), await lines.max((l) => l.fee)];
    const totals = t.db.ledgers
      .where({ id: big })
      .select((l) => [l.lines.sum((x) => x.ledgerId).divide(2n), l.lines.sum((x) => x.id.add(1)).gt(8.5)]);
    expect(await totals.single()).toEqual([(big * 3n) / 2n, true]);
    expect(extremes).toEqual([token, false, new Money(300)]);
  });

  test('that a number cannot hold is an error, and is never rounded', async () => {
    await expect(t.db.lines.sum((l) => l.wide)).rejects.toThrow(/Line\.wide.*bigint/);
    await expect(t.db.lines.select((l) => l.wide.add(2)).first()).rejects.toThrow(/Line\.wide.*bigint/);
    await expect(t.db.lines.find(1.5)).rejects.toThrow(/Line\.id/);
  });

  test("is read the same whatever pg's global parsers are", async () => {
    const parser = pgTypes.getTypeParser(20);
    pgTypes.setTypeParser(20, Number);
    try {
      expect(await t.db.lines.max((l) => l.ledgerId)).toBe(big);
    } finally {
      pgTypes.setTypeParser(20, parser);
    }
  });
});

describe('an operand', () => {
  test.each<[string, Parameters<Books['lines']['where']>[0], number]>([
    ['is converted', (l) => l.fee.in([new Money(100), new Money(300)]).and(l.fee.gt(new Money(100))), 1],
    ['is converted for a boolean', (l) => l.isPaid.not(), 2],
    ['of an enum is in its order', (l) => l.mood.gt('sad').and(l.mood.in(['glad']), l.mood.startsWith('gl')), 1],
    ['is not cut to the column', (l) => l.code.eq('abcd').or(l.price.eq('1.251')), 0],
    ['is exact', (l) => l.amount.eq(exact).and(l.ledgerId.ne(big - 1n), l.day.eq('2026-03-14')), 3],
    ['is an instant', (l) => l.at.between(new Date('2026-03-14T23:30:00Z'), new Date('2026-03-14T23:30:01Z')), 3],
    [
      'is found in an array',
      (l) => l.tags.contains('NULL').and(l.tags.containsAny(['a,"b"\\', 'x']), l.tags.length.eq(2)),
      3,
    ],
    ['is missed in an array', (l) => l.tags.containsAll(['NULL', 'x']).or(l.tags.contains(l.code)), 0],
    ['is compared within JSON', (l) => l.extra.get('size').gt(9).and(l.extra.get('label').isNull()), 2],
    ['is a part of JSON', (l) => l.extra.contains({ label: '10.5' }).and(l.extra.hasKey('list')), 1],
  ])('%s', async (_name, filter, count) => {
    expect(await t.db.lines.where(filter).count()).toBe(count);
  });

  test.each([{ label: undefined }, { list: [{ deep: undefined }] }])(
    'that is a part of JSON may not hold undefined, as in %p',
    async (part) => {
      const lines = t.db.lines.where((l) => l.extra.contains(part));
      await expect(lines.executeDelete()).rejects.toThrow(/Line\.extra was given undefined for "(label|deep)"/);
    },
  );

  test('takes part in no arithmetic when it is converted', async () => {
    await expect(t.db.lines.sum((l: any) => l.fee)).rejects.toThrow(/Line\.fee: it has a converter/);
  });
});

describe('a bulk update', () => {
  test('neither rounds nor cuts', async () => {
    const line = t.db.lines.where({ id: 1 });
    await expect(line.executeUpdate((l) => ({ price: l.price.multiply('1.1') }))).rejects.toThrow(
      /Line\.price.*round\(2\)/,
    );
    await expect(line.executeUpdate((l) => ({ code: l.code.concat(' ') }))).rejects.toThrow(/Line\.code holds 3/);
    await expect(line.executeUpdate({ code: 'abcd' })).rejects.toThrow(/Line\.code/);
    await line.executeUpdate((l) => ({
      price: l.price.multiply('1.1').round(2),
      fee: new Money(7),
      mood: l.isOpen.choose('sad', 'glad'),
    }));
    expect(await line.single()).toMatchObject({ price: '1.38', fee: new Money(7), mood: 'sad' });
  });
});

describe('a page', () => {
  test('tells apart timestamps within one millisecond', async () => {
    const query = t.db.lines.orderBy('at').select((l) => l.id);
    const one = await query.page({ size: 1 });
    const two = await query.page({ size: 2, after: one.nextCursor });
    expect([one.items, two]).toEqual([[3], { items: [2, 1], nextCursor: null }]);
  });

  test('refuses a cursor that is not its own', async () => {
    const cursor = (await t.db.lines.orderBy('at').page({ size: 1 })).nextCursor!;
    const [version, order, at, id] = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    const forged = (...parts: unknown[]): string => Buffer.from(JSON.stringify(parts)).toString('base64url');
    const bad = ['', 'x', forged(2, order, at, id), forged(version, order, at), forged(version, order, "'", id)];
    for (const after of [...bad, forged(version, order, at, null), forged(version, order, at, '1e99')]) {
      await expect(t.db.lines.orderBy('at').page({ size: 1, after })).rejects.toMatchObject({
        reason: 'invalidCursor',
      });
    }
    await expect(t.db.lines.orderByDescending('at').page({ size: 1, after: cursor })).rejects.toThrow(/another order/);
  });
});
