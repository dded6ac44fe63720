import { type ConventionsBuilder, DbContext } from 'keelson';
import { types } from './model.types';

export class Label {
  id!: number;
  payments: Payment[] = [];
}

export class Payment {
  id!: number;
  cents!: number;
  labels: Label[] = [];
}

export class Refund extends Payment {}

export class Till extends DbContext {
  payments = this.set(Payment);
  refunds = this.set(Refund);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    // biome-ignore lint/correctness/useHookAtTopLevel: it is no React hook
    conventions.useTypes(types);
  }
}
