// Configuration can live in a class of its own, under a default schema.
import {
  DbContext,
  type EntityTypeBuilder,
  type EntityTypeConfiguration,
  MaxLength,
  type ModelBuilder,
  Table,
} from 'keelson';

export class Boat {
  id!: number;
  @MaxLength(10) name!: string;
}

@Table('Docks', { schema: 'shore' })
export class Dock {
  id!: number;
}

export class BoatConfiguration implements EntityTypeConfiguration<Boat> {
  readonly entity = Boat;
  configure(boat: EntityTypeBuilder<Boat>): void {
    boat.property((b) => b.name).hasMaxLength(60);
    boat.hasIndex((b) => b.name).isUnique();
  }
}

export class Context extends DbContext {
  boats = this.set(Boat);
  docks = this.set(Dock);

  protected override onModelCreating(model: ModelBuilder): void {
    model.hasDefaultSchema('marina');
    model.applyConfiguration(new BoatConfiguration());
  }
}
