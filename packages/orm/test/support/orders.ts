import { Column, DbContext, type ModelBuilder, Navigation, Optional } from 'keelson';

export class Discount {
  @Column() id!: number;
  @Column() percent!: number;
}

export class Line {
  @Column() id!: number;
  @Column() orderId!: number;
  @Column() quantity!: number;
  @Navigation(() => [Discount]) discounts: Discount[] = [];
}

export class Payment {
  @Column() id!: number;
  @Column() amount!: number;
}

export class Label {
  @Column() id!: number;
  @Column() name!: string;
  @Navigation(() => [Order]) orders: Order[] = [];
}

export class Customer {
  @Column() id!: number;
  @Column() name!: string;
  @Navigation(() => [Order]) orders: Order[] = [];
}

export class Order {
  @Column() id!: number;
  @Column() @Optional() customerId?: number;
  @Column() note!: string;
  @Column() version!: number;
  @Column() placedAt!: Date;
  @Navigation(() => Customer) @Optional() customer?: Customer;
  @Navigation(() => [Line]) lines: Line[] = [];
  @Navigation(() => [Payment]) payments: Payment[] = [];
  @Navigation(() => [Label]) labels: Label[] = [];
}

export class Sales extends DbContext {
  hiddenName = 'hidden';
  customers = this.set(Customer);
  orders = this.set(Order);
  lines = this.set(Line);
  discounts = this.set(Discount);
  payments = this.set(Payment);
  labels = this.set(Label);

  protected override onModelCreating(model: ModelBuilder): void {
    const order = model.entity(Order);
    model
      .entity(Customer)
      .hasMany((c) => c.orders)
      .withOne((o) => o.customer);
    order.hasMany((o) => o.lines).withOne();
    order.hasMany((o) => o.payments).withOne();
    order.hasMany((o) => o.labels).withMany((l) => l.orders);
    order.property((o) => o.version).isRowVersion();
    order.property((o) => o.placedAt).hasDefaultValueSql('now()');
    model
      .entity(Line)
      .hasMany((l) => l.discounts)
      .withOne();
    model.entity(Label).hasQueryFilter((l, db: Sales) => l.name.ne(db.hiddenName));
  }
}

/** A graph over five tables and four levels, in which every key is generated. */
export const newCustomer = (name: string) => ({
  name,
  orders: [1, 2].map((n) => ({
    note: `${name} ${n}`,
    lines: [1, 2].map((quantity) => ({ quantity, discounts: [{ percent: 10 * n + quantity }] })),
    payments: [{ amount: n }],
  })),
});
