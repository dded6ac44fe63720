import { type DateOnly, DeleteBehavior, Index, OnDelete, type Uuid } from 'keelson/model';
import type { Berth } from './berth.js';
import type { Boat } from './boat.js';

@Index('berthCode', 'night', { unique: true })
export class Booking {
  id!: Uuid;
  night!: DateOnly;
  boatId!: number;
  boat?: Boat;
  berthCode!: string;
  @OnDelete(DeleteBehavior.Restrict) berth?: Berth;
}
