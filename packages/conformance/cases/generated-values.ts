// Defaults, computed columns, identities and a sequence.
import { DatabaseGenerated, DbContext, type ModelBuilder } from 'keelson';

export class Invoice {
  id!: number;
  serial!: number;
  @DatabaseGenerated('identity') ticket!: number;
  status!: string;
  paid!: boolean;
  copies!: number;
  issuedAt!: Date;
  net!: number;
  tax!: number;
  gross!: number;
}

export class Pier {
  id!: number;
}

export class Context extends DbContext {
  invoices = this.set(Invoice);
  piers = this.set(Pier);

  protected override onModelCreating(model: ModelBuilder): void {
    model.hasSequence('InvoiceSerials').startsAt(1000).incrementsBy(5);
    model
      .entity(Pier)
      .property((p) => p.id)
      .valueGeneratedNever();
    model.entity(Invoice, (invoice) => {
      invoice.property((i) => i.id).useIdentityAlwaysColumn();
      invoice.property((i) => i.serial).hasDefaultValueSql(`nextval('"InvoiceSerials"')`);
      invoice.property((i) => i.status).hasDefaultValue("it's open");
      invoice.property((i) => i.paid).hasDefaultValue(false);
      invoice.property((i) => i.copies).hasDefaultValue(2);
      invoice.property((i) => i.issuedAt).hasDefaultValueSql('now()');
      invoice.property((i) => i.gross).hasComputedColumnSql('"Net" + "Tax"');
    });
  }
}
