import { Index, MaxLength } from 'keelson/model';
import type { Booking } from './booking.js';
import type { Sail } from './sail.js';

@Index('name')
export class Boat {
  id!: number;
  @MaxLength(100) name!: string;
  sails: Sail[] = [];
  bookings: Booking[] = [];
}
