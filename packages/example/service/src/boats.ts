import type { Boat } from '@marina/domain';
import type { Marina } from './marina.js';

const include = ['sails'];

/** With words, the best matches of their descriptions come first. */
export function listBoats(db: Marina, words: string | null): Promise<Boat[]> {
  const boats = words
    ? db.boats
        .where((b) => b.description.search(words, 'english'))
        .orderByDescending((b) => b.description.searchRank(words, 'english'))
    : db.boats.orderBy((b) => b.name);
  return boats
    .include((b) => b.sails)
    .take(50)
    .asNoTracking()
    .toArray();
}

export async function registerBoat(db: Marina, body: unknown): Promise<Boat> {
  const boat = await db.boats.merge(body, { for: 'create', include });
  await db.saveChanges();
  return boat;
}

export async function editBoat(db: Marina, id: number, body: object): Promise<Boat> {
  const boat = await db.boats.merge({ ...body, id }, { for: 'update', include });
  await db.saveChanges();
  return boat;
}

/** The boat and its sails keep their rows, since both have a `@DeletedAt`. */
export async function deleteBoat(db: Marina, id: number): Promise<Boat> {
  const boat = db.remove(await db.boats.where({ id }).single());
  await db.saveChanges();
  return boat;
}
