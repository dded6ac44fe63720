import { Column, DbContext, type ModelBuilder, Navigation } from 'keelson';
import { useDatabase } from '../support/database';

class Seal {
  @Column() mark!: Buffer;
}

class Chart {
  @Column() id!: number;
  @Column() scan!: Buffer;
  @Column({ type: 'bytea' }) notes!: Buffer;
  @Column() plain!: Uint8Array;
  @Navigation(() => Seal) seal!: Seal;
}

class Archive extends DbContext {
  charts = this.set(Chart);

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Chart).ownsOne('seal').toJson();
  }
}

const { open } = useDatabase(Archive);

test('bytes are read as the class that their member declares', async () => {
  const db = open();
  const bytes = Buffer.from('ahoy');
  db.charts.add({ scan: bytes, notes: bytes, plain: bytes, seal: { mark: bytes } });
  await db.saveChanges();

  const chart = await open().charts.single();
  const projected = await db.charts.select((c) => c.scan).single();
  expect([chart.scan, chart.notes, chart.seal.mark, projected].map(String)).toEqual(['ahoy', 'ahoy', 'ahoy', 'ahoy']);
  expect(chart.plain).toEqual(new Uint8Array(bytes));
});
