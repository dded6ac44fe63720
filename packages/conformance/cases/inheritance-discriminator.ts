// An abstract root with a named discriminator and its values.
import { DbContext, type Decimal, type ModelBuilder } from 'keelson';

export abstract class Payment {
  id!: number;
  amount!: Decimal;
}

export class CardPayment extends Payment {
  lastDigits!: string;
}

export class CashPayment extends Payment {
  till!: number;
}

export class Context extends DbContext {
  payments = this.set(Payment);

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Payment).hasDiscriminator('method').hasValue(CardPayment, 'card').hasValue(CashPayment, 'cash');
  }
}
