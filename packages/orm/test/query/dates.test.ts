import { type ConventionsBuilder, type DateOnly, DbContext, type ModelBuilder, now, sql, value } from 'keelson';
import { idsOf, int, nullable, text, typesOf, useDatabase } from './harness';

class Sale {
  id!: number;
  at!: Date;
  plain!: Date;
  paidAt!: Date | null;
  due!: DateOnly;
  days!: number;
  zone!: string;
}

class Shop extends DbContext {
  sales = this.set(Sale);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    const at = { kind: 'timestamp' } as const;
    const members = {
      id: int,
      at,
      plain: at,
      paidAt: nullable(at),
      due: { kind: 'dateOnly' },
      days: int,
      zone: text,
    } as const;
    conventions.useTypes(typesOf([[Sale, members]]));
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Sale).property('plain').hasColumnType('timestamp');
  }
}

// Oslo's clocks go forward on 29 March 2026. The session is in a third zone, whose own change is on 8 March.
const t = useDatabase(
  Shop,
  `do $$ begin execute format('alter database %I set timezone = %L', current_database(), 'America/St_Johns'); end $$;
  insert into sales (id, at, plain, "paidAt", due, days, zone) values
    (1, '2025-12-31 23:30Z', '2025-12-31 23:30', null, '2026-01-31', 90, 'Asia/Tokyo'),
    (2, '2026-03-28 11:00Z', '2026-03-28 11:00', '2026-03-29 10:00Z', '2024-02-29', 1, 'Europe/Oslo')`,
);
const sale = (id: number) => t.db.sales.where({ id });
const iso = (dates: readonly (Date | null)[]) => dates.map((date) => date?.toISOString().slice(0, 16) ?? null);

describe.each(['at', 'plain'] as const)('a Date in the column %s', (member) => {
  test('has its parts in UTC, or in the zone that is given', async () => {
    const parts = (...zone: [string?]) =>
      sale(1)
        .select((s) =>
          (['year', 'month', 'day', 'hour', 'minute', 'dayOfWeek', 'toDateOnly'] as const).map((part) =>
            s[member][part](...zone),
          ),
        )
        .single();
    expect(await parts()).toEqual([2025, 12, 31, 23, 30, 3, '2025-12-31']);
    expect(await parts('Europe/Oslo')).toEqual([2026, 1, 1, 0, 30, 4, '2026-01-01']);
    expect(await parts('+05:30')).toEqual([2026, 1, 1, 5, 0, 4, '2026-01-01']);
    expect(
      await sale(1)
        .select((s) => s[member].hour(s.zone))
        .single(),
    ).toBe(8);
  });

  test('is cut to the start of a unit', async () => {
    const starts = sale(1).select(({ [member]: at }) => [
      at.truncate('quarter'),
      at.truncate('week'),
      at.truncate('month', 'Europe/Oslo'),
      at.truncate('day', '-03:00'),
    ]);
    expect(iso(await starts.single())).toEqual([
      '2025-10-01T00:00',
      '2025-12-29T00:00',
      '2025-12-31T23:00',
      '2025-12-31T03:00',
    ]);
  });

  test('keeps the time of day when days are added, and not when hours are', async () => {
    const moved = sale(2).select((s) => [
      s[member].plus({ days: s.days }, 'Europe/Oslo'),
      s[member].plus({ hours: 24 }, 'Europe/Oslo'),
      s[member].minus({ months: 1, weeks: 1, hours: 1.5 }),
      s[member].plus({}),
    ]);
    expect(iso(await moved.single())).toEqual([
      '2026-03-29T10:00',
      '2026-03-29T11:00',
      '2026-02-21T09:30',
      '2026-03-28T11:00',
    ]);
  });

  test('counts the whole units since another', async () => {
    const counts = t.db.sales
      .orderBy('id')
      .select((s) => [
        s.paidAt.since(s[member], 'hours'),
        s.paidAt.since(s[member], 'days'),
        s.paidAt.since(s[member], 'day', 'Europe/Oslo'),
        s[member].since(new Date('2026-05-28T11:00:01Z'), 'months'),
      ]);
    expect(await counts.toArray()).toEqual([
      [null, null, null, -4],
      [23, 0, 1, -2],
    ]);
  });

  test('groups by a bound zone, and compares with now()', async () => {
    const years = t.db.sales.groupBy((s) => s[member].year('Europe/Oslo')).select((g) => [g.key, g.count()]);
    expect(await years.toArray()).toEqual([[2026, 2]]);
    expect(
      await t.db.sales.count((s) => s[member].between(now().minus({ years: 500 }), now().plus({ years: 500 }))),
    ).toBe(2);
  });

  test('is the same instant through a fragment', async () => {
    const at = new Date('2026-03-28T11:00Z');
    expect(idsOf(await t.db.sales.where((s) => sql.timestamp`${s[member]}`.eq(at)).toArray())).toEqual([2]);
    expect(await t.db.sales.count((s) => sql.timestamp`${s[member]}`.eq(s.at))).toBe(2);
    expect(
      await sale(2)
        .select((s) => sql.timestamp`${s[member]}`.hour())
        .single(),
    ).toBe(11);
  });
});

test('columns with and without a zone meet as instants', async () => {
  expect(await t.db.sales.count((s) => s.plain.eq(s.at).and(s.at.lte(s.plain)))).toBe(2);
  expect(
    iso(
      await sale(1)
        .select((s) => [s.paidAt.coalesce(s.plain)])
        .single(),
    ),
  ).toEqual(['2025-12-31T23:30']);
  await sale(2).executeUpdate((s) => ({ plain: s.at, at: s.plain }));
  expect(
    iso(
      await sale(2)
        .select((s) => [s.at, s.plain])
        .single(),
    ),
  ).toEqual(['2026-03-28T11:00', '2026-03-28T11:00']);
});

test('a zone that a row holds means what the same text means as a value', async () => {
  const hourIn = (zone: string) =>
    sale(1)
      .select((s) => s.at.hour(s.zone.substring(99).concat(zone)))
      .single();
  expect([await hourIn('+05:30'), await hourIn('-03:00'), await hourIn('utc')]).toEqual([5, 20, 23]);
  for (const doubtful of ['CET', 'UTC+2', '+2'])
    await expect(hourIn(doubtful)).rejects.toThrow(/time zone .* not recognized/);
});

test('a DateOnly stays a day', async () => {
  const days = t.db.sales
    .orderBy('id')
    .select((s) => [
      s.due.plus({ months: 1 }),
      s.due.minus({ days: s.days }),
      s.due.truncate('week'),
      s.due.dayOfWeek(),
      value('2026-02-28' as DateOnly).since(s.due, 'years'),
      s.due.since('2026-01-01', 'days'),
    ]);
  expect(await days.toArray()).toEqual([
    ['2026-02-28', '2025-11-02', '2026-01-26', 6, 0, 30],
    ['2024-03-29', '2024-02-28', '2024-02-26', 4, 1, -672],
  ]);
});

test.each<[(s: any) => unknown, RegExp]>([
  [(s) => s.at.year('Mars/Olympus'), /unknown time zone/],
  [(s) => s.at.year('CET'), /Europe\/Oslo/],
  [(s) => s.at.year(undefined), /was given undefined/],
  [(s) => s.at.plus({ days: undefined }), /was given undefined/],
  [(s) => s.at.plus({ days: 1.5 }), /whole number of days/],
  [(s) => s.at.plus(3), /amounts in an object/],
  [(s) => s.at.truncate('fortnight'), /units: year, quarter/],
  [(s) => s.due.hour(), /Sale\.due is a DateOnly/],
  [(s) => s.due.year('UTC'), /no time zone/],
  [(s) => s.at.since(s.due, 'days'), /toDateOnly/],
  [(s) => s.zone.year(), /year\(\) does not work on Sale\.zone/],
  [(s) => s.at.getFullYear(), /It has: eq, .*, truncate, .*toDateOnly\. .* sql fragment/],
  [(s) => s.days.add(1).sqrt(), /It has: eq, .*between, add, .*toText\. /],
])('%s is refused', async (projection, message) => {
  await expect(t.db.sales.select(projection).toArray()).rejects.toThrow(message);
});
