import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';
import { Maker, Product, Tag } from './entities.ts';
import { types } from './model.types.ts';

export class Shop extends DbContext {
  makers = this.set(Maker);
  tags = this.set(Tag);
  products = this.set(Product);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }

  protected override onModelCreating(model: ModelBuilder): void {
    const product = model.entity(Product);
    product.ownsOne((p) => p.size);
    product.property((p) => p.price).hasPrecision(10, 2);
  }
}
