import { Column, DbContext, EntityState } from 'keelson';
import { useDatabase } from '../support/database';

class Buoy {
  @Column() id!: number;

  constructor() {
    // biome-ignore lint/correctness/noConstructorReturn: it is what is being tested
    return {} as Buoy;
  }
}

class Marina extends DbContext {
  buoys = this.set(Buoy);
}

const { open, rows } = useDatabase(Marina);

test('an entity whose constructor gives a plain object is still found by the tracker', async () => {
  await rows('insert into buoys (id) values (1)');
  const db = open();
  expect(db.entry(await db.buoys.single()).state).toBe(EntityState.Unchanged);
});
