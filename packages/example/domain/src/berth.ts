import { type Decimal, MaxLength, Precision, PrimaryKey } from 'keelson/model';
import { ClubData } from './club-data.js';

@PrimaryKey('clubId', 'code')
export class Berth extends ClubData {
  @MaxLength(4) code!: string;
  @Precision(8, 2) nightlyRate!: Decimal;
}
