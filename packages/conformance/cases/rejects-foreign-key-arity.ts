// The foreign key has fewer members than the key it points to.
// rejects: Mooring, Berth
import { DbContext, type ModelBuilder, PrimaryKey } from 'keelson';

@PrimaryKey('pier', 'position')
export class Berth {
  pier!: number;
  position!: number;
}

export class Mooring {
  id!: number;
  slot!: number;
  berth!: Berth;
}

export class Context extends DbContext {
  berths = this.set(Berth);
  moorings = this.set(Mooring);

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Mooring)
      .hasOne((m) => m.berth)
      .withMany()
      .hasForeignKey((m) => m.slot);
  }
}
