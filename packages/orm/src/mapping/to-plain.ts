import { types } from 'node:util';
import type { Fields } from './member-access';

type Kept = string | number | bigint | boolean | symbol | Date | Uint8Array | null | undefined;

/** What `toPlain` makes of a type: the same members without methods. */
export type Plain<T> = T extends Kept
  ? T
  : T extends readonly (infer Element)[]
    ? Plain<Element>[]
    : { [K in keyof T as T[K] extends (...args: never[]) => unknown ? never : K]: Plain<T[K]> };

interface Frame {
  readonly source: unknown;
  readonly copy: Fields | unknown[];
  readonly members: Iterator<[string, unknown]>;
}

/**
 * A deep copy in plain objects and arrays, for `JSON.stringify`. Tracked entities point back at each other, so a member
 * that leads back to an object on the way to it is left out.
 */
export function toPlain<T>(value: T): Plain<T> {
  const result: unknown[] = [];
  const stack: Frame[] = [{ source: result, copy: result, members: Object.entries([value])[Symbol.iterator]() }];
  const path = new Set<unknown>();
  for (let frame = stack.at(-1); frame !== undefined; frame = stack.at(-1)) {
    const next = frame.members.next();
    if (next.done) {
      path.delete(stack.pop()?.source);
      continue;
    }
    const [name, member] = next.value;
    if (path.has(member) || typeof member === 'function') continue;
    if (Array.isArray(member) && member.some((item) => path.has(item))) continue;
    const data = dataOf(member);
    const copy = isKept(data) ? data : Array.isArray(data) ? [] : {};
    if (Array.isArray(frame.copy)) frame.copy.push(copy);
    // Defined, not assigned, so that a JSON key called `__proto__` stays a key.
    else Object.defineProperty(frame.copy, name, { value: copy, enumerable: true, writable: true, configurable: true });
    if (isKept(data)) continue;
    path.add(member);
    stack.push({ source: member, copy: copy as Fields, members: Object.entries(data as object)[Symbol.iterator]() });
  }
  return result[0] as Plain<T>;
}

function isKept(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return types.isDate(value) || ArrayBuffer.isView(value) || types.isMap(value) || types.isSet(value);
}

/** A class's own `toJSON` has the last word, since it may be there to hide something. */
function dataOf(value: unknown): unknown {
  const toJSON = isKept(value) ? undefined : (value as Fields).toJSON;
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
}
