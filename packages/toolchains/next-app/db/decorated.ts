import { Column, DbContext, Entity, Key, Navigation } from 'keelson';

@Entity('Label')
export class Label {
  @Key() id!: number;
  @Navigation(() => [Payment]) payments: Payment[] = [];
}

@Entity('Payment')
export class Payment {
  @Key() id!: number;
  @Column() cents!: number;
  @Navigation(() => [Label]) labels: Label[] = [];
}

@Entity('Refund')
export class Refund extends Payment {}

export class Till extends DbContext {
  payments = this.set(Payment);
  refunds = this.set(Refund);
}
