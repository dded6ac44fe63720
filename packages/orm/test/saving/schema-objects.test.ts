import {
  Column,
  DbContext,
  Deferrable,
  type ModelBuilder,
  Optional,
  Partition,
  PartitionedBy,
  PrimaryKey,
  Serial,
  UniqueConstraint,
  UniqueViolationError,
} from 'keelson';
import { failureOf, useDatabase } from '../support/database';

@UniqueConstraint('code')
class Station {
  @Serial() @Column() id!: number;
  @Column() @Optional() code?: string;
  @Column({ type: 'grade' }) grade!: string;
}

@PartitionedBy('list (region)')
@Partition('north', `in ('n')`)
@Partition('elsewhere', 'default')
@PrimaryKey('id', 'region')
@UniqueConstraint('tag', 'region')
class Reading {
  @Serial() @Column() id!: number;
  @Column() region!: string;
  @Column() tag!: string;
  @Column() level!: number;
  @Column() stationId!: number;
  @Deferrable('deferred') @Column() station?: Station;
}

class Weather extends DbContext {
  stations = this.set(Station);
  readings = this.set(Reading);

  protected override onModelCreating(model: ModelBuilder): void {
    model.hasDomain('grade', 'varchar(2)', { defaultSql: `'C'` });
  }
}

const database = useDatabase(Weather);

async function withStation(): Promise<[Weather, Station]> {
  const db = database.open();
  const station = db.stations.add({ code: 'A' });
  await db.saveChanges();
  return [db, station];
}

describe('a partitioned table', () => {
  const stored = () => database.rows('select tableoid::regclass::text, tag, level from readings order by tag');

  it('is saved to, queried, upserted and filled in bulk', async () => {
    const [db, station] = await withStation();
    const stationId = station.id;
    const [first, second] = ['n', 's'].map((region) => db.readings.add({ region, tag: region, level: 1, station }));
    await db.saveChanges();
    expect([first!.id, second!.id].sort()).toEqual([1, 2]);
    first!.level = 2;
    db.readings.remove(second!);
    await db.saveChanges();

    const rows = ['n', 'w'].map((region) => ({ region, tag: region, level: 3, stationId }));
    const [upserted] = await database.open().readings.upsert(rows, { on: ['tag', 'region'] });
    await db.readings.executeInsert([{ region: 'n', tag: 'x', level: 4, stationId }]);
    await db.readings.where((r) => r.tag.eq('w')).executeUpdate({ level: 5 });
    expect(upserted!.id).toBe(first!.id);
    expect(await stored()).toEqual([
      ['north', 'n', 3],
      ['elsewhere', 'w', 5],
      ['north', 'x', 4],
    ]);
    expect(
      await database
        .open()
        .readings.include((r) => r.station)
        .count(),
    ).toBe(3);
  });

  it("names the members when a partition's constraint is broken", async () => {
    const [db, station] = await withStation();
    for (const level of [1, 2]) db.readings.add({ region: 'n', tag: 'twice', level, station });
    const error = await failureOf(db.saveChanges());
    expect([error instanceof UniqueViolationError, error.entityName, error.members]).toEqual([
      true,
      'Reading',
      ['tag', 'region'],
    ]);
  });
});

it('updates a member under a unique constraint, and lets several be null', async () => {
  const [db, station] = await withStation();
  station.code = 'B';
  db.stations.add({});
  db.stations.add({});
  await db.saveChanges();
  expect(await database.rows('select code from stations order by id')).toEqual([['B'], [null], [null]]);
});

describe('a member in a domain', () => {
  it("gets the domain's default when it is unset, beside one that is set", async () => {
    const db = database.open();
    const stations = [db.stations.add({}), db.stations.add({ grade: 'A' })];
    await db.saveChanges();
    expect(stations.map(({ grade }) => grade)).toEqual(['C', 'A']);
  });

  it('is never cut by a bulk write', async () => {
    const [db] = await withStation();
    const stations = db.stations.where((s) => s.code.eq('A'));
    await expect(stations.executeUpdate({ grade: 'long' })).rejects.toThrow(/at most 2 characters/);
    await expect(stations.executeUpdate((s) => ({ grade: s.grade.padEnd(3, 'x') }))).rejects.toThrow(/round or cut/);
    expect(await db.stations.where((s) => s.grade.eq('Cxx')).count()).toBe(0);
  });

  it.each([1, 2])('is never cut to the length of its base type, in a save of %i', async (count) => {
    const db = database.open();
    for (let n = 0; n < count; n++) db.stations.add({ grade: 'long' });
    await expect(db.saveChanges()).rejects.toThrow(/at most 2 characters/);
  });
});
