import type { EntityMember } from '@keelson/model';
import { isAbsent, readMember, writeMember } from '../../mapping/member-access';

/** Below this length a collection is simply searched. */
const SHORT = 64;
/** Up to this many edits, searching beats building a set. */
const FEW = 8;

/**
 * Appends the entities that the collection does not hold yet. `known` of its items were there at the last look, and
 * a long collection is searched only where something can have been put since: a search for each child would be
 * quadratic. A duplicate that slips through is taken out at the next detection.
 */
export function appendTo(owner: object, navigation: EntityMember, entities: readonly object[], known: number): void {
  const items = (readMember(owner, navigation) ?? []) as object[];
  const from = items.length <= SHORT ? 0 : Math.min(known, items.length - 1);
  const present = entities.length > FEW ? new Set(items.slice(from)) : undefined;
  for (const entity of entities) {
    if (items[0] !== entity && !(present ? present.has(entity) : items.includes(entity, from))) items.push(entity);
  }
  keep(owner, navigation, items);
}

/** Appends an entity that the collection cannot hold yet, since one of the two was only just read. */
export function appendFresh(owner: object, navigation: EntityMember, entity: object): void {
  const items = (readMember(owner, navigation) ?? []) as object[];
  items.push(entity);
  keep(owner, navigation, items);
}

export function removeFrom(owner: object, navigation: EntityMember, entities: readonly object[]): void {
  const items = readMember(owner, navigation) as object[] | null | undefined;
  if (isAbsent(items)) return;
  if (entities.length > FEW) {
    const gone = new Set(entities);
    replaceItems(
      owner,
      navigation,
      items.filter((item) => !gone.has(item)),
    );
    return;
  }
  for (const entity of entities) {
    const at = items.at(-1) === entity ? items.length - 1 : items.indexOf(entity);
    if (at >= 0) items.splice(at, 1);
  }
  keep(owner, navigation, items);
}

/** Gives a collection new contents in place, since the user may hold the array. */
export function replaceItems(owner: object, navigation: EntityMember, contents: readonly unknown[]): void {
  const items = (readMember(owner, navigation) ?? []) as unknown[];
  items.length = contents.length;
  for (let at = 0; at < contents.length; at++) items[at] = contents[at];
  keep(owner, navigation, items);
}

/** Sets a reference, or empties it, unless it already is so. */
export function setReference(owner: object, navigation: EntityMember, entity: object | undefined): void {
  if ((readMember(owner, navigation) ?? undefined) === entity) return;
  writeMember(owner, navigation, entity ?? navigation.emptyValue);
}

/** The array is new, or is a copy that a getter handed out. */
function keep(owner: object, navigation: EntityMember, items: unknown[]): void {
  if (readMember(owner, navigation) !== items) writeMember(owner, navigation, items);
}
