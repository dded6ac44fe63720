import { type Decimal, Key, MaxLength, Precision } from 'keelson/model';

export class Berth {
  @Key() @MaxLength(4) code!: string;
  @Precision(8, 2) nightlyRate!: Decimal;
}
