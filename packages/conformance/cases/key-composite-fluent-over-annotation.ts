// A fluent composite key replaces the annotated one, and the foreign key follows it.
import { DbContext, type ModelBuilder, PrimaryKey } from 'keelson';

@PrimaryKey('pier', 'position')
export class Berth {
  pier!: number;
  position!: number;
  harbour!: string;
  moorings: Mooring[] = [];
}

export class Mooring {
  id!: number;
  berth!: Berth;
}

export class Context extends DbContext {
  berths = this.set(Berth);
  moorings = this.set(Mooring);

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Berth).hasKey((b) => [b.harbour, b.position]);
  }
}
