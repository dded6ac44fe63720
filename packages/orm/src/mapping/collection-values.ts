import { types } from 'node:util';
import type { EntityMember } from '@keelson/model';

/** What a collection member holds. */
export type Items = unknown[] | Set<unknown>;

export function isItems(value: unknown): value is Items {
  return Array.isArray(value) || types.isSet(value);
}

/** An array is given as it is, so it is only for reading. */
export function listOf(items: Items): readonly unknown[] {
  return Array.isArray(items) ? items : [...items];
}

export function sizeOf(items: Items): number {
  return Array.isArray(items) ? items.length : items.size;
}

export function isEmptyItems(value: unknown): boolean {
  return isItems(value) && sizeOf(value) === 0;
}

/** A collection of the same kind with the same contents. Any other value is given as it is. */
export function copyOf<T>(value: T): T {
  if (Array.isArray(value)) return value.slice() as T;
  return types.isSet(value) ? (new Set(value) as T) : value;
}

/** The list as the kind of collection that the member is declared as. An array is given as it is. */
export function collectionFor(member: EntityMember, items: unknown[]): Items {
  return 'isSet' in member && member.isSet ? new Set(items) : items;
}

/** Gives a collection new contents, in place. `contents` is another object. */
export function refill(items: Items, contents: readonly unknown[]): void {
  if (Array.isArray(items)) {
    items.length = contents.length;
    for (let at = 0; at < contents.length; at++) items[at] = contents[at];
  } else {
    items.clear();
    for (const item of contents) items.add(item);
  }
}

export function append(items: Items, item: unknown): void {
  if (Array.isArray(items)) items.push(item);
  else items.add(item);
}

/** Gives the place that the item had, or -1. A Set does not tell places, and gives 0. */
export function cutOut(items: Items, item: unknown): number {
  if (!Array.isArray(items)) return items.delete(item) ? 0 : -1;
  const at = items.at(-1) === item ? items.length - 1 : items.indexOf(item);
  if (at >= 0 && Object.isExtensible(items)) items.splice(at, 1);
  return at;
}

/** Takes back `cutOut`. */
export function putBack(items: Items, item: unknown, at: number): void {
  if (!Array.isArray(items)) items.add(item);
  else if (Object.isExtensible(items)) items.splice(at, 0, item);
}
