// Each setting is decided on its own: fluent, else annotation, else convention.
import { Column, DbContext, type Decimal, MaxLength, type ModelBuilder, Precision, Required, Table } from 'keelson';

@Table('Annotated')
export class Boat {
  id!: number;
  @Column('AnnotatedName') @MaxLength(100) name!: string;
  @Column('AnnotatedPort') @MaxLength(30) port!: string;
  @Required() callSign?: string;
  @Precision(8, 2) value!: Decimal;
  note?: string;
}

export class Context extends DbContext {
  boats = this.set(Boat);

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Boat, (boat) => {
      boat.toTable('Fluent');
      boat.property((b) => b.name).hasMaxLength(200);
      boat.property((b) => b.port).hasColumnName('FluentPort');
      boat.property((b) => b.callSign).isRequired(false);
      boat.property((b) => b.value).hasPrecision(14, 4);
      boat.property((b) => b.note).isRequired();
    });
  }
}
