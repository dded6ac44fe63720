// Members and classes left out by annotation or fluently; a getter alone is never a column.
import { DbContext, type ModelBuilder, NotMapped } from 'keelson';

@NotMapped()
export class Telemetry {
  heading!: number;
}

export class Forecast {
  id!: number;
}

export class Boat {
  id!: number;
  name!: string;
  @NotMapped() selected = false;
  scratch?: string;
  telemetry?: Telemetry;
  forecast?: Forecast;
  get label(): string {
    return this.name;
  }
}

export class Context extends DbContext {
  boats = this.set(Boat);

  protected override onModelCreating(model: ModelBuilder): void {
    model.ignore(Forecast);
    model.entity(Boat).ignore((b) => b.scratch);
  }
}
