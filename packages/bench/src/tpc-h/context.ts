import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';
import { Customer, Line, Nation, Offer, Order, Part, Region, Supplier } from './entities.ts';
import { types } from './model.types.ts';

/** The schema has the keys and the indexes on foreign keys that conventions give, and no others. */
export class Wholesale extends DbContext {
  regions = this.set(Region);
  nations = this.set(Nation);
  suppliers = this.set(Supplier);
  parts = this.set(Part);
  offers = this.set(Offer);
  customers = this.set(Customer);
  orders = this.set(Order);
  lines = this.set(Line);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
    conventions.useNaming('snake_case');
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Offer).hasKey('partId', 'supplierId');
    model.entity(Line).hasKey('orderId', 'number');
    model
      .entity(Line)
      .hasOne((l) => l.offer)
      .withMany((o) => o.lines)
      .hasForeignKey('partId', 'supplierId');
  }
}
