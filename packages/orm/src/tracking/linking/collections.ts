import type { EntityMember } from '@keelson/model';
import {
  append,
  collectionFor,
  copyOf,
  cutOut,
  type Items,
  isItems,
  listOf,
  putBack,
  refill,
  sizeOf,
} from '../../mapping/collection-values';
import { isAbsent, readMember, writabilityOf } from '../../mapping/member-access';
import type { RelatedSlot } from '../../mapping/slots';
import type { TrackedEntity } from '../state/tracked-entity';

// Collections are edited in place, since the user may hold the array or Set. One that is frozen or shared is copied first.

/** Below this length a collection is simply searched. */
const SHORT = 64;
/** Up to this many edits, searching beats building a set. */
const FEW = 8;

/**
 * Appends the entities that the collection does not hold yet. `known` of its items were there at the last look, and
 * a long collection is searched only where something can have been put since: a search for each child would be
 * quadratic. A duplicate that slips through is taken out at the next detection.
 */
export function appendTo(owner: TrackedEntity, side: RelatedSlot, entities: readonly object[], known: number): void {
  const items = editable(owner, side);
  if (items === undefined) return;
  const missing = Array.isArray(items)
    ? missingFrom(items, entities, known)
    : entities.filter((each) => !items.has(each));
  for (const entity of missing) append(items, entity);
  owner.tracker.journal.note(() => {
    for (const entity of missing.reverse()) cutOut(items, entity);
  });
  keep(owner, side, items);
}

function missingFrom(items: readonly unknown[], entities: readonly object[], known: number): object[] {
  const from = items.length <= SHORT ? 0 : Math.min(known, items.length - 1);
  const present = entities.length > FEW ? new Set(items.slice(from)) : undefined;
  return entities.filter(
    (entity) => items[0] !== entity && !(present ? present.has(entity) : items.includes(entity, from)),
  );
}

/** Appends an entity that the collection cannot hold yet, since one of the two was only just read. */
export function appendRead(owner: TrackedEntity, side: RelatedSlot, entity: object): void {
  const held = heldBy(owner, side);
  const isSeen = held === owner.slots[side.seenAt];
  // Each child but the first finds the array claimed.
  const holder = isSeen ? owner.tracker.arrayHolders.get(held as Items) : undefined;
  if (holder?.owner === owner && holder.side === side && Object.isExtensible(held)) {
    append(held as Items, entity);
    return;
  }
  // An array that the user has put there since the last look may be in other places too.
  const isUnseen = !isSeen && isItems(held);
  if (isUnseen && writabilityOf(owner.entity, navigationOf(side)) !== 'frozen') give(owner, side, copyOf(held));
  const items = editable(owner, side);
  if (items === undefined) return;
  append(items, entity);
  keep(owner, side, items);
}

export function removeFrom(owner: TrackedEntity, side: RelatedSlot, entities: readonly object[]): void {
  const held = heldBy(owner, side);
  if (!isItems(held)) return;
  if ((entities.length > FEW && Array.isArray(held)) || !Object.isExtensible(held)) {
    const gone = new Set<unknown>(entities);
    const left = listOf(held).filter((item) => !gone.has(item));
    if (left.length < sizeOf(held)) replaceItems(owner, side, left);
    return;
  }
  const items = editable(owner, side) as Items;
  for (const entity of entities) {
    const at = cutOut(items, entity);
    if (at >= 0) owner.tracker.journal.note(() => putBack(items, entity, at));
  }
  keep(owner, side, items);
}

/** Gives a collection new contents. */
export function replaceItems(owner: TrackedEntity, side: RelatedSlot, contents: readonly unknown[]): void {
  const items = editable(owner, side) ?? (heldBy(owner, side) as Items | undefined) ?? [];
  const before = [...items];
  refill(items, contents);
  owner.tracker.journal.note(() => {
    // What the user has added or taken out since stays so.
    const [now, written] = [new Set(items), new Set(contents)];
    const kept = before.filter((item) => now.has(item) || !written.has(item));
    if (Object.isExtensible(items)) refill(items, [...kept, ...listOf(items).filter((item) => !written.has(item))]);
  });
  keep(owner, side, items);
}

/** Gives an absent collection a value. It holds all that is related, or detection would take the rest for removed. */
export function fillAbsent(owner: TrackedEntity, side: RelatedSlot): void {
  if (isAbsent(heldBy(owner, side))) give(owner, side, relatedEntities(owner, side));
}

/** Makes an array or Set this collection's alone, and gives the one that the collection then has. */
export function claim(owner: TrackedEntity, side: RelatedSlot, items: Items): Items {
  const { arrayHolders } = owner.tracker;
  const holder = arrayHolders.get(items);
  const seen = owner.slots[side.seenAt] as object | undefined;
  if (holder?.owner !== owner || holder.side !== side) {
    if (holder?.owner.isTracked && heldBy(holder.owner, holder.side) === items) {
      // The collection that was given the array last keeps it.
      if (seen === items) return give(owner, side, relatedEntities(owner, side));
      give(holder.owner, holder.side, formerShare(holder.owner, holder.side, items));
    }
    if (Object.isExtensible(items)) arrayHolders.set(items, { owner, side });
  }
  if (seen !== items && arrayHolders.get(seen as object)?.owner === owner) arrayHolders.delete(seen as object);
  owner.putSlot(side.seenAt, items);
  return items;
}

/** A child has one parent, so what has been put in the array since belongs to its new holder. */
function formerShare(owner: TrackedEntity, side: RelatedSlot, items: Items): Items {
  if (navigationOf(side).memberKind === 'skipNavigation' || side.foreignKey.isOwnership) return copyOf(items);
  const related = new Set<unknown>(relatedEntities(owner, side));
  return collectionFor(
    navigationOf(side),
    listOf(items).filter((item) => related.has(item)),
  );
}

/** The array or Set to edit, or nothing where the collection was absent and has just been filled. */
function editable(owner: TrackedEntity, side: RelatedSlot): Items | undefined {
  const held = heldBy(owner, side) as Items | null | undefined;
  if (isAbsent(held)) return void fillAbsent(owner, side);
  return Object.isExtensible(held) ? claim(owner, side, held) : give(owner, side, copyOf(held));
}

function give(owner: TrackedEntity, side: RelatedSlot, items: Items): Items {
  owner.write(navigationOf(side), items);
  return claim(owner, side, items);
}

/** The array may be a copy that a getter handed out. */
function keep(owner: TrackedEntity, side: RelatedSlot, items: Items): void {
  if (heldBy(owner, side) !== items) owner.write(navigationOf(side), items);
}

function relatedEntities(owner: TrackedEntity, side: RelatedSlot): Items {
  return collectionFor(
    navigationOf(side),
    Array.from(owner.relatedIn(side) ?? [], ({ entity }) => entity),
  );
}

function navigationOf(side: RelatedSlot): EntityMember {
  return side.navigation as EntityMember;
}

function heldBy(owner: TrackedEntity, side: RelatedSlot): unknown {
  return readMember(owner.entity, navigationOf(side));
}
