import { asType, type ConventionsBuilder, DbContext, isType, type ModelBuilder } from 'keelson';
import { idsOf, int, many, one, text, typesOf, useDatabase } from './harness';

class Club {
  id!: number;
  name!: string;
  vessels: Vessel[] = [];
}

abstract class Vessel {
  id!: number;
  name!: string;
  clubId!: number;
}

class Trawler extends Vessel {
  hold!: number;
}

class Yacht extends Vessel {
  masts!: number;
  yardId!: number;
  yard?: Yard;
}

class Racer extends Yacht {
  wins!: number;
}

class Yard {
  id!: number;
  name!: string;
}

const vessel = { id: int, name: text, clubId: int };
const yacht = { ...vessel, masts: int, yardId: int, yard: one(Yard) };
const types = typesOf([
  [Club, { id: int, name: text, vessels: many(Vessel) }],
  [Yard, { id: int, name: text }],
  [Vessel, vessel, 'abstract'],
  [Trawler, { ...vessel, hold: int }],
  [Yacht, yacht],
  [Racer, { ...yacht, wins: int }],
]);

const common = `insert into clubs values (1, 'Royal'); insert into yards values (1, 'Fife'), (2, 'Clyde');`;
const rows = {
  Tph: `insert into vessels (id, name, "clubId", discriminator, hold, masts, "yardId", wins) values
    (1, 'a', 1, 'Trawler', 50, null, null, null), (2, 'b', 1, 'Yacht', null, 2, 1, null), (3, 'c', 1, 'Racer', null, 1, 2, 7)`,
  Tpt: `insert into vessels (id, name, "clubId") values (1, 'a', 1), (2, 'b', 1), (3, 'c', 1);
    insert into trawlers (id, hold) values (1, 50);
    insert into yachts (id, masts, "yardId") values (2, 2, 1), (3, 1, 2); insert into racers (id, wins) values (3, 7)`,
  Tpc: `insert into trawlers (id, name, "clubId", hold) values (1, 'a', 1, 50);
    insert into yachts (id, name, "clubId", masts, "yardId") values (2, 'b', 1, 2, 1);
    insert into racers (id, name, "clubId", masts, "yardId", wins) values (3, 'c', 1, 1, 2, 7)`,
};

describe.each(['Tph', 'Tpt', 'Tpc'] as const)('a hierarchy mapped as %s', (strategy) => {
  class Fleet extends DbContext {
    clubs = this.set(Club);
    yards = this.set(Yard);
    vessels = this.set(Vessel);
    trawlers = this.set(Trawler);
    yachts = this.set(Yacht);
    racers = this.set(Racer);

    protected override configureConventions(conventions: ConventionsBuilder): void {
      conventions.useTypes(types);
    }

    protected override onModelCreating(model: ModelBuilder): void {
      model.entity(Vessel)[`use${strategy}MappingStrategy`]();
    }
  }

  const t = useDatabase(Fleet, common + rows[strategy], { resetEach: true });
  const classesOf = (vessels: Vessel[]): unknown[] => vessels.map((each) => each.constructor);

  test('gives each row its own class and members', async () => {
    const vessels = await t.db.vessels.orderBy('id').toArray();
    expect(classesOf(vessels)).toEqual([Trawler, Yacht, Racer]);
    expect(vessels).toMatchObject([{ hold: 50 }, { masts: 2 }, { name: 'c', masts: 1, wins: 7 }]);
    expect(classesOf(await t.open().yachts.orderBy('id').toArray())).toEqual([Yacht, Racer]);
    expect([await t.open().vessels.find(3), await t.open().yachts.find(1)]).toEqual([expect.any(Racer), null]);
  });

  test('narrows with ofType, anywhere in a query', async () => {
    expect(classesOf(await t.db.vessels.ofType(Yacht).orderBy('masts').toArray())).toEqual([Racer, Yacht]);
    expect(classesOf(await t.open().vessels.orderBy('id').take(3).ofType(Yacht).toArray())).toEqual([Yacht, Racer]);
    expect(await t.db.clubs.select((c) => c.vessels.ofType(Yacht).sum((y) => y.masts)).single()).toBe(3);
    await expect(t.db.vessels.ofType(Yard).toArray()).rejects.toThrow(/Yard, which is not .* derived from Vessel/);
  });

  test('tests and reaches derived classes in a callback', async () => {
    const query = t.db.vessels
      .orderBy('id')
      .select((v) => [isType(v, Yacht), asType(v, Yacht).yard.name, asType(v, Racer)]);
    expect(await query.toArray()).toEqual([
      [false, null, null],
      [true, 'Fife', null],
      [true, 'Clyde', expect.any(Racer)],
    ]);
  });

  test.each(['asSingleQuery', 'asSplitQuery'] as const)("includes a derived class's navigation, %s", async (mode) => {
    const query = t.db.clubs.include((c) => c.vessels).thenInclude((v) => asType(v, Yacht).yard);
    for (const each of [query, query.asNoTracking(), t.open().clubs.include('vessels.yard')]) {
      const { vessels } = await each[mode]().single();
      expect(vessels.map((v) => (v as Yacht).yard?.name)).toEqual([undefined, 'Fife', 'Clyde']);
      expect(vessels[0]).not.toHaveProperty('yard');
    }
  });

  test('is distinct and paged', async () => {
    const first = await t.db.vessels.distinct().orderByDescending('name').page({ size: 2 });
    expect(classesOf(first.items)).toEqual([Racer, Yacht]);
  });

  test('keeps its classes through unions, joins and groups', async () => {
    const { clubs, vessels, yachts, trawlers } = t.db;
    const mixed = yachts.ofType(Racer).union(trawlers).orderBy('id');
    expect(await mixed.asNoTracking().toArray()).toEqual([expect.any(Trawler), expect.objectContaining({ wins: 7 })]);
    expect(classesOf(await vessels.except(yachts).toArray())).toEqual([Trawler]);
    const joined = clubs.join(
      vessels,
      (c, v) => v.clubId.eq(c.id),
      (_, v) => v,
    );
    expect(classesOf(await joined.ofType(Yacht).orderBy('id').toArray())).toEqual([Yacht, Racer]);
    const { items } = await vessels
      .asNoTracking()
      .groupBy((v) => v.name.length)
      .single();
    expect(classesOf(items)).toEqual([Trawler, Yacht, Racer]);
  });

  test('gives its own classes back from a bulk write', async () => {
    const renamed = await t.db.vessels
      .where({ clubId: 1 })
      .executeUpdate((v) => ({ name: v.name.concat('!') }), { returning: (v) => v });
    expect(classesOf(renamed)).toEqual([Trawler, Yacht, Racer]);
    expect(renamed).toMatchObject([{ name: 'a!', hold: 50 }, { name: 'b!' }, { name: 'c!', wins: 7 }]);
    const deleted = await t.db.yachts
      .where({ clubId: 1 })
      .executeDelete({ returning: (y) => [y.yard.name, asType(y, Racer).wins] });
    expect(deleted).toEqual([
      ['Fife', null],
      ['Clyde', 7],
    ]);
  });

  test('is updated and deleted in bulk, across its tables', async () => {
    const yachts = t.db.vessels.where((v) => v.id.gt(0)).ofType(Yacht);
    expect(await yachts.executeUpdate((y) => ({ name: y.yard.name, masts: y.masts.add(1) }))).toBe(2);
    expect(await t.db.vessels.orderBy('id').toArray()).toMatchObject([
      { name: 'a' },
      { name: 'Fife', masts: 3 },
      { name: 'Clyde', masts: 2 },
    ]);
    expect(await t.db.racers.where({ wins: 7 }).executeUpdate({ wins: 8 })).toBe(1);
    expect(await t.db.vessels.where((v) => v.id.ne(2)).executeDelete()).toBe(2);
    expect(idsOf(await t.db.vessels.toArray())).toEqual([2]);
    expect(await t.db.racers.count()).toBe(0);
  });
});
