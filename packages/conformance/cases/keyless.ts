// A keyless entity has a table without a key; one mapped to a view has no table.
import { type DateOnly, DbContext, type Double, Keyless, type ModelBuilder } from 'keelson';

@Keyless()
export class TideReading {
  takenAt!: Date;
  height!: Double;
}

export class TideSummary {
  day!: DateOnly;
  highest!: Double;
}

export class Context extends DbContext {
  readings = this.set(TideReading);
  summaries = this.set(TideSummary);

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(TideSummary).hasNoKey().toView('DailyTides');
  }
}
