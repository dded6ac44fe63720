import { isDeepStrictEqual } from 'node:util';
import type { Property } from '@keelson/model';
import { holderOf } from './member-access';

/** For an entity or owned value, the members whose value was given in a plain object or read from a row. */
const meant = new WeakMap<object, Set<string>>();

export function isSentinel({ sentinel }: Pick<Property, 'sentinel'>, value: unknown): boolean {
  if (sentinel === undefined) return false;
  return value === sentinel || (typeof value === 'object' && isDeepStrictEqual(value, sentinel));
}

/** Notes that a member's value is meant as it stands, if it might be taken for the sentinel. */
export function noteMeant(holder: object | undefined, property: Property, value: unknown): void {
  if (holder === undefined || !isSentinel(property, value)) return;
  meant.set(holder, (meant.get(holder) ?? new Set<string>()).add(property.name));
}

/** The value of a member of an entity that has no row: `undefined` where it holds its sentinel. */
export function unlessSentinel(entity: object, property: Property, value: unknown): unknown {
  if (!isSentinel(property, value)) return value;
  return meant.get(holderOf(entity, property) as object)?.has(property.name) ? value : undefined;
}
