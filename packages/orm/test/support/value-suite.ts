import {
  Column,
  ConcurrencyCheck,
  DbContext,
  Keyless,
  type ModelBuilder,
  Navigation,
  Optional,
  Owned,
  ValidationError,
} from 'keelson';
import { sql } from 'kysely';
import { types } from 'pg';
import { useDatabase } from './database';

@Owned()
class Address {
  @Column() @Optional() street?: string;
  @Column() @Optional() floor?: number;
}

class Money {
  readonly #cents: number;
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents(): number {
    return this.#cents;
  }
}

class Club {
  @Column({ type: 'uuid' }) id!: string;
  @Navigation(() => Address) @Optional() office?: Address;
  @Navigation(() => Address) @Optional() billing?: Address;
  @Navigation(() => [Address]) branches: Address[] = [];
  @Navigation(() => [Address]) past: Address[] = [];
}

class Reading {
  @Column() id!: number;
  @Column() @Optional() big?: bigint;
  @Column({ type: 'numeric' }) @Optional() exact?: string;
  @Column() @Optional() at?: Date;
  @Column({ type: 'date' }) @Optional() day?: string;
  @Column({ type: 'jsonb' }) @Optional({ empty: null }) data?: any;
  @Column({ type: 'text[]' }) words: string[] = [];
  @Column({ type: 'varchar(3)' }) @Optional() code?: string;
  @Column() @Optional() price?: Money;
  @Column() open!: boolean;
  @Column() count!: number;
  @Column() @Optional({ empty: null }) note?: string;
  @Column() doubled!: number;
  @ConcurrencyCheck() stamp!: Date;
  #odd = '';
  @Column() get 'o"d\\d'(): string {
    return this.#odd;
  }
  set 'o"d\\d'(value: string) {
    this.#odd = value;
  }
}

@Keyless()
class Tide {
  @Column() height!: number;
}

class Values extends DbContext {
  clubs = this.set(Club);
  readings = this.set(Reading);
  tides = this.set(Tide);

  protected override onModelCreating(model: ModelBuilder): void {
    const [club, reading] = [model.entity(Club), model.entity(Reading)];
    club.ownsOne(
      (c) => c.billing,
      (billing) => billing.toTable('billing'),
    );
    club.ownsMany(
      (c) => c.branches,
      (branch) => branch.toTable('branches'),
    );
    club.ownsMany(
      (c) => c.past,
      (past) => past.toJson(),
    );
    club.property('secret', String);
    reading
      .property('price')
      .hasConversion({ type: Number, toDatabase: (m) => m.cents, fromDatabase: (c: number) => new Money(c) });
    reading.property('open').hasDefaultValue(true);
    reading.property('count').hasDefaultValue(5);
    reading.property('note').hasDefaultValue('none');
    reading.property('doubled').hasComputedColumnSql('count * 2');
    reading.property('stamp').hasDefaultValueSql(`'2026-01-01 00:00:00.123456+00'`);
  }
}

/** Runs twice: with generated code, and with closures. */
export function describeValues(): void {
  const { open, rows, sent } = useDatabase(Values);
  const saved = async (input: Parameters<Values['readings']['add']>[0]) => {
    const db = open();
    const { id } = db.readings.add(input);
    await db.saveChanges();
    const fresh = open();
    return { db: fresh, reading: await fresh.readings.orderByDescending((r) => r.id).first(), id };
  };

  test('big integers, decimals, instants, days and arrays are stored exactly', async () => {
    const input = {
      big: 9007199254740993n,
      exact: '12345678901234567890.123456789',
      at: new Date('2026-03-29T01:30:00.001Z'),
      day: '2026-03-29',
      words: ['NULL', 'a,b', '"{\\}', ''],
    };
    const { db, reading } = await saved({ ...input, 'o"d\\d': 'x' });
    expect(reading).toMatchObject(input);
    expect([reading['o"d\\d'], db.changeTracker.hasChanges()]).toEqual(['x', false]);
    expect(
      await rows(`select big::text, exact::text, (at at time zone 'UTC')::text, day::text, words from readings`),
    ).toEqual([['9007199254740993', input.exact, '2026-03-29 01:30:00.001', input.day, input.words]]);
  });

  test.each([[[]], ['10.5'], [null], [{ a: [null] }]])('%j in a JSON member comes back unchanged', async (data) => {
    expect((await saved({ data })).reading.data).toEqual(data);
  });

  test("neither the database's time zone nor pg's global type parsers change what is stored and read back", async () => {
    const [db, parser] = [open(), types.getTypeParser(types.builtins.INT4)];
    const reading = db.readings.add({ at: new Date(0), day: '2026-01-01' });
    types.setTypeParser(types.builtins.INT4, () => -1);
    await db
      .transaction(() => sql`set local time zone 'Pacific/Kiritimati'`.execute(db.kysely).then(() => db.saveChanges()))
      .finally(() => types.setTypeParser(types.builtins.INT4, parser));
    expect([reading.id, reading.stamp.toISOString()]).toEqual([1, '2026-01-01T00:00:00.123Z']);
    expect(await rows('select extract(epoch from at)::int, day::text from readings')).toEqual([[0, '2026-01-01']]);
  });

  test('text that is longer than its varchar is an error, in a batch too', async () => {
    const db = open();
    db.readings.addRange([{ code: 'abc' }, { code: 'abcd' }]);
    await expect(db.saveChanges()).rejects.toThrow(/Reading.code/);
  });

  test('false, 0, an empty text and null are stored as given, and only undefined takes the default', async () => {
    const db = open();
    const all = db.readings.addRange([{ open: false, count: 0, note: '' }, { note: null as never }, {}]);
    await db.saveChanges();
    const expected = [
      [false, 0, '', 0],
      [true, 5, null, 10],
      [true, 5, 'none', 10],
    ];
    expect(all.map((r) => [r.open, r.count, r.note, r.doubled])).toEqual(expected);
    expect(await rows('select open, count, note, doubled from readings order by count, note desc')).toEqual(expected);
  });

  test('a token with microseconds gives no false conflict, and is not cut', async () => {
    const { db, reading } = await saved({});
    for (const count of [1, 2]) {
      reading.count = count;
      await db.saveChanges();
    }
    expect([reading.doubled, await rows(`select to_char(stamp, 'US') from readings`)]).toEqual([4, [['123456']]]);
  });

  test('a Date, an array, a JSON value or a converted one that is changed in place is written', async () => {
    const { db, reading } = await saved({ at: new Date(0), words: ['a'], data: { b: 1, a: [] }, price: new Money(5) });
    reading.price = new Money(5);
    expect(db.changeTracker.hasChanges()).toBe(false);
    for (const change of [
      () => reading.at!.setTime(7),
      () => reading.words.push('b'),
      () => reading.data.a.push(1),
      () => Object.assign(reading, { price: new Money(6) }),
    ]) {
      change();
      expect([await db.saveChanges(), await db.saveChanges()]).toEqual([1, 0]);
    }
    expect(await rows('select at, words, data, price from readings')).toMatchObject([
      [new Date(7), ['a', 'b'], { a: [1], b: 1 }, 6],
    ]);
  });

  test('owned values are shared, changed in place, replaced and emptied, inline, in tables and as JSON', async () => {
    const db = open();
    const shared = Object.assign(new Address(), { street: 'Quay' });
    const [a, b] = db.clubs.addRange(
      [0, 1].map(() => ({ office: shared, billing: shared, branches: [shared, { floor: 1 }], past: [shared] })),
    );
    expect(a!.id).toMatch(/^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab]/);
    const expectStored = async () => {
      await db.saveChanges();
      expect(
        await open()
          .clubs.orderBy((c) => c.id)
          .toArray(),
      ).toEqual([a, b]);
    };
    await expectStored();
    shared.floor = 2;
    await expectStored();
    Object.assign(a!, {
      office: { street: 'Pier' },
      billing: { street: 'Mole' },
      branches: [a!.branches[1], { floor: 3 }],
    });
    Object.assign(b!, { office: undefined, billing: undefined, branches: [], past: [] });
    await expectStored();
    await rows(`update billing set street = 'Slip'`);
    await rows(`update clubs set office_street = 'Slip' where office_street = 'Pier'`);
    a!.branches.pop();
    await db.entry(a!).reload();
    expect([a!.office?.street, a!.billing?.street, a!.branches.length, await db.saveChanges()]).toEqual([
      'Slip',
      'Slip',
      2,
      0,
    ]);
  });

  test('an optional inline value with nothing in it does not vanish silently', async () => {
    const db = open();
    const club = db.clubs.add({});
    await db.saveChanges();
    club.office = new Address();
    await expect(db.saveChanges()).rejects.toThrow(ValidationError);
  });

  test('update() replaces owned rows, and leaves shadows that it does not know', async () => {
    let db = open();
    const club = db.clubs.add({ branches: [{ floor: 1 }, { floor: 2 }] });
    db.entry(club).property('secret').currentValue = 'kept';
    await db.saveChanges();
    db = open();
    db.clubs.update({ id: club.id, branches: [{ floor: 3 }], billing: { floor: 4 } });
    await db.saveChanges();
    expect(await rows('select secret, a.floor, b.floor from clubs, branches a, billing b')).toEqual([['kept', 3, 4]]);
  });

  test('a keyless type is read but refuses writes', async () => {
    await rows('insert into tides values (1), (1)');
    const db = open();
    expect([(await db.tides.toArray()).length, db.changeTracker.entries(), sent().length]).toEqual([2, [], 1]);
    expect(() => db.tides.add({ height: 2 })).toThrow(/Tide has no key/);
  });
}
