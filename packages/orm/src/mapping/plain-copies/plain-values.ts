import { types } from 'node:util';
import type { Fields } from '../member-access';

/** Whether the value goes into a copy as it is. */
export function isKept(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return types.isDate(value) || ArrayBuffer.isView(value) || types.isMap(value);
}

/** A class's own `toJSON` has the last word, since it may be there to hide something. */
export function dataOf(value: unknown): unknown {
  const toJSON = isKept(value) ? undefined : (value as Fields).toJSON;
  const data: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  // JSON would make `{}` of it.
  return types.isSet(data) ? [...data] : data;
}

export function emptyLike(data: unknown): object {
  return Array.isArray(data) ? [] : {};
}

export function putMember(copy: object, name: string, value: unknown): void {
  if (Array.isArray(copy)) copy.push(value);
  // Defined, not assigned, so that a JSON key called `__proto__` stays a key.
  else Object.defineProperty(copy, name, { value, enumerable: true, writable: true, configurable: true });
}
