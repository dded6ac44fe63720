import {
  type DateOnly,
  type Decimal,
  DeleteBehavior,
  ForeignKey,
  Index,
  OnDelete,
  Precision,
  type Uuid,
} from 'keelson/model';
import type { Berth } from './berth.js';
import type { Boat } from './boat.js';
import { ClubData } from './club-data.js';

@Index('clubId', 'berthCode', 'night', { unique: true })
export class Booking extends ClubData {
  id!: Uuid;
  night!: DateOnly;
  /** The berth's rate when it was booked. */
  @Precision(8, 2) price!: Decimal;
  boatId!: number;
  /** The books keep a booking when its boat is deleted. */
  @OnDelete(DeleteBehavior.Restrict) boat?: Boat;
  berthCode!: string;
  @ForeignKey('clubId', 'berthCode') @OnDelete(DeleteBehavior.Restrict) berth?: Berth;
}
