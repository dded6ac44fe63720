import { Column, DbContext, EntityState, type ModelBuilder, Navigation, Optional } from 'keelson';
import { Pool } from 'pg';
import { useDatabase } from './database';

class Sail {
  @Column() id!: bigint;
  @Column() isSet!: boolean;
  @Column() area!: number;
  @Column() @Optional() madeAt?: Date;
  @Column({ type: 'jsonb' }) cut!: { panels: number };
  @Column() boatId!: number;
}

class Boat {
  @Column() id!: number;
  @Navigation(() => [Sail]) sails: Sail[] = [];
}

class Trip {
  @Column() id!: number;
  @Navigation(() => Boat) boat!: Boat;
}

class Marina extends DbContext {
  sails = this.set(Sail);
  boats = this.set(Boat);
  trips = this.set(Trip);

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Sail).hasKey('id', 'isSet');
    model.entity(Sail).property('rank', Number);
  }
}

/** A tracked entity keeps its row as its slots, so whatever else reads that row must not be misled. */
export function describeKeptRows(): void {
  const { open, options, rows, sent } = useDatabase(Marina);
  const stored = [
    { id: 1n, isSet: true, area: 30, madeAt: new Date('2026-03-01T10:00:00.123Z'), cut: { panels: 3 }, boatId: 1 },
    {
      id: 2n,
      isSet: true,
      area: -2147483648,
      madeAt: new Date('-000043-03-15T12:00:00Z'),
      cut: { panels: 4 },
      boatId: 1,
    },
    {
      id: 3n,
      isSet: true,
      area: 2147483647,
      madeAt: new Date('2026-03-01T10:00:00.123Z'),
      cut: { panels: 5 },
      boatId: 1,
    },
    { id: 4n, isSet: true, area: 0, madeAt: undefined, cut: { panels: 6 }, boatId: 1 },
  ];
  beforeEach(() =>
    rows(`insert into boats (id) values (1);
      insert into trips (id, "boatId") values (1, 1), (2, 1);
      insert into sails (id, area, "madeAt", cut, "boatId", rank, "isSet") values
        (1, 30, '2026-03-01 10:00:00.123456Z', '{"panels": 3}', 1, 10, true),
        (2, -2147483648, '0044-03-15 12:00Z BC', '{"panels": 4}', 1, 20, true),
        (3, 2147483647, '2026-03-01 10:00:00.123789Z', '{"panels": 5}', 1, 30, true),
        (4, 0, null, '{"panels": 6}', 1, 40, true)`),
  );

  test.each<[string, (db: Marina) => Promise<Sail[]>]>([
    ['a list', (db) => db.sails.orderBy('id').toArray()],
    ['a locked list', (db) => db.transaction(() => db.sails.orderBy('id').forUpdate().toArray())],
    ['a page', async (db) => (await db.sails.orderBy('id').page({ size: 9 })).items],
    [
      'a page in a computed order',
      async (db) => {
        // As many more columns as an entry has more slots.
        let query = db.sails.orderBy((s) => s.boatId.add(1));
        for (const step of [2, 3, 4, 5]) query = query.thenBy((s) => s.boatId.add(step));
        return (await query.page({ size: 9 })).items;
      },
    ],
    [
      'the children of a parent that is listed twice',
      async (db) => {
        const query = db.trips.include((t) => t.boat).thenInclude((b) => b.sails);
        return (await query.toArray())[1].boat.sails;
      },
    ],
  ])('%s is read exactly, and only its changes are saved', async (_name, read) => {
    const db = open();
    const sails = await read(db);
    expect(sails).toEqual(stored);
    expect(sails.map((sail) => db.entry(sail).property('rank').currentValue)).toEqual([10, 20, 30, 40]);
    expect(sails.map((sail) => db.entry(sail).state)).toEqual(stored.map(() => EntityState.Unchanged));
    sails[0].madeAt?.setUTCFullYear(2027);
    sails[2].cut.panels++;
    sent();
    expect(await db.saveChanges()).toBe(2);
    expect(sent().map((sql) => /set (.*) where/.exec(sql)?.[1])).toEqual([
      '"madeAt" = $1::timestamp with time zone',
      '"cut" = $1::jsonb',
    ]);
  });

  test('a column is read both as a member and as itself', async () => {
    const query = open().sails.orderBy('id');
    expect(await query.select((s) => ({ sail: s, area: s.area, madeAt: s.madeAt })).toArray()).toEqual(
      stored.map((sail) => ({ sail, area: sail.area, madeAt: sail.madeAt })),
    );
  });

  test('pages in the order of a time keep its microseconds', async () => {
    const query = open().sails.orderBy('madeAt');
    const first = await query.page({ size: 2 });
    const second = await query.page({ size: 2, after: first.nextCursor });
    expect([...first.items, ...second.items].map(({ id }) => id).sort()).toEqual([1n, 2n, 3n, 4n]);
  });

  test("rows that come through the application's own pool give the same entities", async () => {
    const pool = new Pool({ connectionString: options().connection as string });
    const db = new Marina({ connection: pool });
    expect(await db.sails.orderBy('id').toArray()).toEqual(stored);
    expect(await db.saveChanges()).toBe(0);
    await pool.end();
  });
}
