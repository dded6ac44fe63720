import { DbContext, Key } from 'keelson';

class Payment {
  @Key() id!: number;
}

class Refund extends Payment {}

class Till extends DbContext {
  payments = this.set(Payment);
  refunds = this.set(Refund);
}

export const dynamic = 'force-static';

export const GET = () => Response.json(new Till().model.warnings);
