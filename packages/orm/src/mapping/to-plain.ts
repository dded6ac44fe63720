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
  readonly source: object;
  readonly copy: Fields | unknown[];
  readonly members: Iterator<[string, unknown]>;
}

/**
 * A deep copy in plain objects and arrays, for `JSON.stringify`. Tracked entities point back at each other, so a member
 * that leads back to an object on the way to it is left out.
 */
export function toPlain<T>(value: T): Plain<T> {
  const result: unknown[] = [];
  const stack: Frame[] = [frameOf([value], result)];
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
    const copy = isKept(member) ? member : Array.isArray(member) ? [] : {};
    if (Array.isArray(frame.copy)) frame.copy.push(copy);
    // Defined, not assigned, so that a JSON key called `__proto__` stays a key.
    else Object.defineProperty(frame.copy, name, { value: copy, enumerable: true, writable: true, configurable: true });
    if (copy === member || isKept(member)) continue;
    path.add(member);
    stack.push(frameOf(member as object, copy as Fields));
  }
  return result[0] as Plain<T>;
}

function isKept(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return (
    types.isDate(value) || ArrayBuffer.isView(value) || types.isMap(value) || types.isSet(value) || isValueObject(value)
  );
}

/** Such as a `URL`: it has nothing to copy, and knows its own JSON. */
function isValueObject(value: object): boolean {
  return typeof (value as Fields).toJSON === 'function' && Object.keys(value).length === 0;
}

function frameOf(source: object, copy: Frame['copy']): Frame {
  return { source, copy, members: Object.entries(source)[Symbol.iterator]() };
}
