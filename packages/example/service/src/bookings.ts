import type { Booking } from '@marina/domain';
import { type DateOnly, type Decimal, over } from 'keelson';
import type { Marina } from './marina.js';

export async function bookBerth(db: Marina, body: unknown): Promise<Booking> {
  const booking = await db.bookings.merge(body, { for: 'create', omit: ['price'] });
  booking.price = (await db.berths.where({ code: booking.berthCode }).single()).nightlyRate;
  await db.saveChanges();
  return booking;
}

export interface Month {
  readonly month: DateOnly;
  readonly boats: number;
  readonly income: Decimal;
  readonly incomeSoFar: Decimal;
}

export function monthlyReport(db: Marina): Promise<Month[]> {
  return db.bookings
    .groupBy((b) => b.night.truncate('month'))
    .select((g) => ({ month: g.key, boats: g.countDistinct((b) => b.boatId), income: g.sum((b) => b.price) }))
    .select((m) => ({
      month: m.month,
      boats: m.boats,
      income: m.income,
      incomeSoFar: over({ orderBy: m.month }).sum(m.income),
    }))
    .orderBy((m) => m.month)
    .toArray();
}
