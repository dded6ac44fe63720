import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';
import { bool, idsOf, int, many, one, typesOf, useDatabase } from './harness';

class Race {
  id!: number;
  boats: Boat[] = [];
  entries: Entry[] = [];
}

class Boat {
  id!: number;
  races: Race[] = [];
}

class Entry {
  raceId!: number;
  race?: Race;
  boatId!: number;
  boat?: Boat;
  isWithdrawn!: boolean;
}

class Regatta extends DbContext {
  races = this.set(Race);
  boats = this.set(Boat);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(
      typesOf([
        [Race, { id: int, boats: many(Boat), entries: many(Entry) }],
        [Boat, { id: int, races: many(Race) }],
        [Entry, { raceId: int, race: one(Race), boatId: int, boat: one(Boat), isWithdrawn: bool }],
      ]),
    );
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Race)
      .hasMany((r) => r.boats)
      .withMany((b) => b.races)
      .usingEntity(Entry)
      .toTable('entries');
    model.entity(Entry).hasQueryFilter((e) => e.isWithdrawn.not());
  }
}

const t = useDatabase(
  Regatta,
  `insert into races values (1); insert into boats values (1), (2), (3);
   insert into entries ("raceId", "boatId", "isWithdrawn") values (1, 1, false), (1, 2, true), (1, 3, false)`,
);

describe('a many-to-many over a class of its own', () => {
  test('loads its links with it, and connects both ends', async () => {
    const race = await t.db.races.include((r) => r.boats).single();
    expect([idsOf(race.boats), race.entries.map((entry) => entry.boatId)]).toEqual([
      [1, 3],
      [1, 3],
    ]);
    expect(race.boats[0]?.races).toEqual([race]);
    expect(await t.db.saveChanges()).toBe(0);
  });

  test("follows the link's query filter", async () => {
    const racing = t.db.boats.where((b) => b.races.any());
    expect([await racing.count(), await racing.ignoreQueryFilters().count()]).toEqual([2, 3]);
  });
});
