import { type ConventionsBuilder, DbContext, type ModelBuilder, over } from 'keelson';
import { idsOf, int, many, nullable, one, optional, text, typesOf, useDatabase } from './harness';

class Address {
  town!: string;
  floor?: number;
}

class Waypoint {
  name!: string;
  miles!: bigint;
  tags!: string[];
  at?: Date;
}

class Inspection {
  score!: number;
}

class Club {
  id!: number;
  office!: Address;
  shed?: Address;
  billing?: Address;
  contact?: Address;
  route: Waypoint[] = [];
  inspections: Inspection[] = [];
}

class Berth {
  pier!: string;
  number!: number;
  code!: string;
  leases: Lease[] = [];
}

class Lease {
  id!: number;
  berthPier!: string;
  berthNumber!: number;
  berth?: Berth;
  spareCode!: string | null;
  spare?: Berth;
}

class Tally {
  pier!: string;
  berths!: number;
}

const types = typesOf([
  [Address, { town: text, floor: optional(int) }],
  [
    Waypoint,
    { name: text, miles: { kind: 'bigint' }, tags: { ...text, array: true }, at: optional({ kind: 'timestamp' }) },
  ],
  [Inspection, { score: int }],
  [
    Club,
    {
      ...{ id: int, office: { class: Address }, shed: one(Address), billing: one(Address), contact: one(Address) },
      ...{ route: many(Waypoint), inspections: many(Inspection) },
    },
  ],
  [Berth, { pier: text, number: int, code: text, leases: many(Lease) }],
  [
    Lease,
    { id: int, berthPier: text, berthNumber: int, berth: one(Berth), spareCode: nullable(text), spare: one(Berth) },
  ],
  [Tally, { pier: text, berths: int }],
]);

class Clubs extends DbContext {
  clubs = this.set(Club);
  berths = this.set(Berth);
  leases = this.set(Lease);
  tallies = this.set(Tally);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }

  protected override onModelCreating(model: ModelBuilder): void {
    const club = model.entity(Club);
    club.ownsOne((c) => c.office);
    club.ownsOne((c) => c.shed);
    club.ownsOne((c) => c.billing).toTable('billing');
    club.ownsOne((c) => c.contact).toJson();
    club.ownsMany((c) => c.route).toJson();
    club.ownsMany((c) => c.inspections).toTable('inspections');
    model.entity(Berth).hasKey('pier', 'number');
    model
      .entity(Lease)
      .hasOne((l) => l.berth)
      .withMany((b) => b.leases);
    model
      .entity(Lease)
      .hasOne((l) => l.spare)
      .withMany()
      .hasForeignKey('spareCode')
      .hasPrincipalKey('code');
    model.entity(Tally).hasNoKey().toView('tallies');
  }
}

const t = useDatabase(
  Clubs,
  `insert into clubs (id, office_town, office_floor, shed_town, contact, route) values
    (1, 'Oban', 2, 'Mull', '{"town": "Ayr", "floor": 10}',
     '[{"name": "z", "miles": 9007199254740993, "tags": ["a,b"], "at": "2026-01-01T00:00:00Z"}, {"name": "a", "miles": 1, "tags": []}]'),
    (2, 'Wick', null, null, null, '[]');
   insert into billing ("clubId", town) values (1, 'Leith');
   insert into inspections ("clubId", id, score) values (1, 2, 4), (1, 1, 9);
   insert into berths (pier, number, code) values ('a', 1, 'A1'), ('a', 2, 'A2'), ('b,"', 1, 'B1');
   insert into leases (id, "berthPier", "berthNumber", "spareCode") values (1, 'a', 2, 'B1'), (2, 'b,"', 1, null);
   create view tallies as select pier, count(*)::integer as berths from berths group by pier`,
  { resetEach: true },
);

describe('owned values', () => {
  const whole = { office: { town: 'Oban' }, billing: { town: 'Leith' }, inspections: [{ score: 9 }, { score: 4 }] };

  test('of one class combine, whether they are inline, in a table or in JSON', async () => {
    const { clubs } = t.db;
    const stored = (['shed', 'billing', 'contact', 'office'] as const).map((name) => clubs.select((c) => c[name]));
    const all = stored.reduce((left, right) => left.union(right));
    const addresses = await all.orderBy((a) => a.town).toArray();
    expect(addresses.map((address) => address?.town)).toEqual(['Ayr', 'Leith', 'Mull', 'Oban', 'Wick', undefined]);
    expect([addresses[0], addresses[5]]).toStrictEqual([
      Object.assign(new Address(), { town: 'Ayr', floor: 10 }),
      undefined,
    ]);
    expect(await all.except(clubs.select((c) => c.office)).count((a) => a.isNotNull())).toBe(3);
    expect(
      await clubs
        .select((c) => c.contact)
        .intersect(clubs.select((c) => c.contact))
        .count(),
    ).toBe(2);
  });

  test('go through joins, windows and groups', async () => {
    const { clubs } = t.db;
    const next = clubs.orderBy('id').leftJoin(
      clubs,
      (c, other) => other.id.eq(c.id.add(1)),
      (_, other) => other.office,
    );
    expect(await next.toArray()).toEqual([{ town: 'Wick' }, null]);
    const stops = clubs.selectMany(
      (c) => c.route,
      (c, stop) => [c.office.town, stop.name, over().rowNumber()],
    );
    expect(await stops.toArray()).toEqual([
      ['Oban', 'z', 1],
      ['Oban', 'a', 2],
    ]);
    const { items } = await clubs
      .asNoTracking()
      .groupBy((c) => c.office.town.length)
      .single();
    expect(items).toMatchObject([{ ...whole, route: [{ miles: 9007199254740993n }, {}] }, { id: 2 }]);
  });

  test('always come with their owner, in one statement', async () => {
    expect(await t.db.clubs.find(1)).toMatchObject(whole);
    expect(await t.db.clubs.asNoTracking().orderBy('id').toArray()).toMatchObject([
      whole,
      { billing: undefined, inspections: [] },
    ]);
    expect(
      await t
        .open()
        .clubs.select((c) => ({ c }))
        .first(),
    ).toMatchObject({ c: whole });
    expect(t.sent).toHaveLength(3);
    expect(await t.db.clubs.asSplitQuery().first()).toMatchObject(whole);
    expect(await t.db.saveChanges()).toBe(0);
  });

  test('are filtered on, wherever they are stored', async () => {
    const { clubs } = t.db;
    for (const query of [
      clubs.where((c) => c.office.floor.eq(2).and(c.shed.isNotNull(), c.office.isNotNull())),
      clubs.where((c) => c.billing.town.eq('Leith').and(c.inspections.any((i) => i.score.gt(5)))),
      clubs.where((c) => c.contact.floor.gt(9).and(c.contact.isNotNull())),
      clubs.where((c) => c.route.any((w) => w.tags.contains('a,b').and(w.at.lt(new Date(2027, 0))))),
      clubs.where((c) => c.route.count().eq(2)),
      clubs.where({ office: { town: 'Oban' }, billing: { town: 'Leith' }, contact: { floor: 10 } }),
      clubs.orderBy('office.town').take(1),
    ]) {
      expect(idsOf(await query.toArray())).toEqual([1]);
    }
    expect(idsOf(await clubs.where({ shed: null, billing: null, contact: null }).toArray())).toEqual([2]);
  });

  test.each(['asSingleQuery', 'asSplitQuery'] as const)(
    'are selected alone, as instances that are not tracked, %s',
    async (mode) => {
      const query = t.db.clubs.orderBy('id').select((c) => ({
        parts: [c.office, c.shed, c.billing, c.contact],
        route: c.route,
        miles: c.route.orderBy((w) => w.name).select((w) => w.miles),
        inspections: c.inspections,
      }));
      const [first, second] = await query[mode]().toArray();
      expect(first?.parts.map((part) => [part instanceof Address, part?.town])).toEqual(
        ['Oban', 'Mull', 'Leith', 'Ayr'].map((town) => [true, town]),
      );
      expect(first).toMatchObject({ route: [expect.any(Waypoint), { name: 'a' }], miles: [1n, 9007199254740993n] });
      expect(second).toMatchObject({
        parts: [{ town: 'Wick' }, undefined, null, undefined],
        route: [],
        inspections: [],
      });
      expect(t.db.changeTracker.entries()).toHaveLength(0);
    },
  );

  test('are set in bulk', async () => {
    const changes = { office: { floor: 5 }, shed: null, contact: { town: 'Rum', floor: 1 } };
    const part = t.db.clubs.where({ id: 1 }).executeUpdate({ contact: { town: 'Rum' } });
    await expect(part).rejects.toThrow(/Club\.contact.*'floor' is left out/);
    await t.db.clubs.where({ id: 1 }).executeUpdate(changes);
    expect(await t.db.clubs.find(1)).toMatchObject({ ...changes, office: { town: 'Oban', floor: 5 }, shed: undefined });
  });
});

describe('composite and alternate keys', () => {
  test('find, join and load collections', async () => {
    expect((await t.db.berths.find('a', 2))?.code).toBe('A2');
    const berths = await t
      .open()
      .berths.include((b) => b.leases)
      .thenInclude((l) => l.spare)
      .orderBy('code')
      .toArray();
    expect(berths.map((b) => b.leases.map((l) => [l.id, l.spare?.code]))).toEqual([[], [[1, 'B1']], [[2, undefined]]]);
    expect(await t.db.leases.count((l) => l.berth.code.eq('A2').and(l.spare.ne(l.berth)))).toBe(1);
  });
});

describe('a keyless view', () => {
  test('is queried, but has no find and no keyset pages', async () => {
    expect(await t.db.tallies.where((x) => x.berths.gt(1)).first()).toEqual({ pier: 'a', berths: 2 });
    await expect(t.db.tallies.find('a')).rejects.toThrow(/no key/);
    await expect(t.db.tallies.page({ size: 1 })).rejects.toThrow(/needs a key/);
  });
});
