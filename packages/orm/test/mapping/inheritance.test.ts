import { Column, ConcurrencyError, DbContext, type ModelBuilder, Timestamp } from 'keelson';
import { useDatabase } from '../support/database';

class Vessel {
  @Column() id!: number;
  @Column() name!: string;
  @Timestamp() version!: number;
}

class Yacht extends Vessel {
  @Column() masts!: number;
}

class Trawler extends Vessel {
  @Column() hold!: number;
}

describe.each(['Tph', 'Tpt', 'Tpc'] as const)('under %s', (strategy) => {
  class Fleet extends DbContext {
    vessels = this.set(Vessel);
    yachts = this.set(Yacht);
    trawlers = this.set(Trawler);

    protected override onModelCreating(model: ModelBuilder): void {
      model.entity(Vessel)[`use${strategy}MappingStrategy`]();
    }
  }
  const { open, rows } = useDatabase(Fleet);

  test('an entity that is removed gives its key to one of a sibling class, which is what is stored', async () => {
    const db = open();
    const yacht = db.yachts.add({ name: 'Tern', masts: 2 });
    await db.saveChanges();
    db.remove(yacht);
    const trawler = db.trawlers.add({ id: yacht.id, name: 'Gull', hold: 9 });
    await db.saveChanges();
    expect(await open().vessels.toArray()).toStrictEqual([trawler]);
    expect(
      await rows(`select masts from ${strategy === 'Tph' ? 'vessels' : 'yachts'} where masts is not null`),
    ).toEqual([]);
  });

  test("the base class's token guards the members of a derived one", async () => {
    const [db, other] = [open(), open()];
    const yacht = db.yachts.add({ name: 'Tern', masts: 1 });
    await db.saveChanges();
    (await other.yachts.single()).masts = 2;
    await other.saveChanges();
    yacht.masts = 3;
    await expect(db.saveChanges()).rejects.toThrow(ConcurrencyError);
  });

  if (strategy !== 'Tph') return;
  test.each(['remove', 'update'] as const)('%s by key leaves the row of a sibling class alone', async (call) => {
    const db = open();
    const trawler = db.trawlers.add({ name: 'Gull', hold: 9 });
    await db.saveChanges();
    const other = open();
    other.yachts[call]({ id: trawler.id, version: trawler.version, name: 'Tern', masts: 1 });
    await expect(other.saveChanges()).rejects.toThrow(ConcurrencyError);
    expect(await open().vessels.toArray()).toStrictEqual([trawler]);
  });

  test('the discriminator is the class name, and an unknown one is a clear error', async () => {
    const db = open();
    db.yachts.add({ name: 'Tern', masts: 1 });
    await db.saveChanges();
    expect(await rows('select discriminator from vessels')).toEqual([['Yacht']]);
    await rows(`update vessels set discriminator = 'Raft'`);
    await expect(open().vessels.toArray()).rejects.toThrow(/Vessel has a discriminator.*belongs to no class/);
  });
});
