// A join class as two one-to-many relationships with different delete behaviours.
import { DbContext, type Decimal, DeleteBehavior, type ModelBuilder, Precision, PrimaryKey, type Uuid } from 'keelson';

export class Order {
  id!: Uuid;
  lines: OrderLine[] = [];
}

export class Part {
  id!: Uuid;
}

@PrimaryKey('orderId', 'partId')
export class OrderLine {
  orderId!: Uuid;
  order!: Order;
  partId!: Uuid;
  part!: Part;
  quantity!: number;
  @Precision(18, 2) unitPrice!: Decimal;
}

export class Context extends DbContext {
  orders = this.set(Order);
  parts = this.set(Part);
  orderLines = this.set(OrderLine);

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(OrderLine)
      .hasOne((l) => l.part)
      .withMany()
      .onDelete(DeleteBehavior.Restrict);
  }
}
