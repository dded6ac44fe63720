// Table, column, length, precision, type and comment by annotation.
import { Column, Comment, DbContext, type Decimal, MaxLength, Precision, Required, StringLength, Table } from 'keelson';

@Table('Fleet', { schema: 'marina' })
@Comment('Boats with a berth')
export class Boat {
  id!: number;
  @Column('BoatName') @MaxLength(80) name!: string;
  @Required() @StringLength(12) callSign?: string;
  @Precision(10, 2) value!: Decimal;
  @Column({ type: 'smallint' }) masts!: number;
  @Column('Survey', { type: 'jsonb' }) @Comment("The surveyor's report") report?: string;
}

export class Context extends DbContext {
  boats = this.set(Boat);
}
