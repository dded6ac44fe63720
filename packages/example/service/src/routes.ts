import type { Boat, Booking } from '@marina/domain';
import { toPlain } from 'keelson';
import type { Marina } from './marina.js';

export interface Request {
  readonly query: URLSearchParams;
  /** Not trusted: the save validates it against the model. */
  readonly body: Partial<Boat & Booking>;
}

type Route = (db: Marina, request: Request) => Promise<unknown>;

async function listBoats(db: Marina, { query }: Request): Promise<unknown> {
  return db.boats
    .asNoTracking()
    .where((b) => b.name.contains(query.get('name') ?? ''))
    .orderBy((b) => b.name)
    .include((b) => b.sails)
    .take(50)
    .toArray();
}

async function registerBoat(db: Marina, { body }: Request): Promise<unknown> {
  const sails = body.sails?.map(({ kind, area }) => ({ kind, area })) ?? [];
  const boat = db.boats.add({ name: body.name, sails });
  await db.saveChanges();
  return toPlain(boat);
}

async function bookBerth(db: Marina, { body }: Request): Promise<unknown> {
  const booking = db.bookings.add({ boatId: body.boatId, berthCode: body.berthCode, night: body.night });
  await db.saveChanges();
  return toPlain(booking);
}

export const routes = new Map<string, Route>([
  ['GET /boats', listBoats],
  ['POST /boats', registerBoat],
  ['POST /bookings', bookBerth],
]);
