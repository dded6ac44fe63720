import { Berth, Boat, Booking, Sail, types } from '@marina/domain';
import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';

export class Marina extends DbContext {
  boats = this.set(Boat);
  sails = this.set(Sail);
  berths = this.set(Berth);
  bookings = this.set(Booking);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
    conventions.useNaming('snake_case');
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.hasDefaultSchema('marina');
    // Beats the domain package's @MaxLength(100).
    model
      .entity(Boat)
      .property((b) => b.name)
      .hasMaxLength(200);
    model.entity(Berth).hasData({ code: 'A1', nightlyRate: '42.50' }, { code: 'B1', nightlyRate: '65.00' });
  }
}
