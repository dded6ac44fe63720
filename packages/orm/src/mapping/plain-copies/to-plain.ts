import type { Many } from '@keelson/model';
import { isItems, listOf } from '../collection-values';
import { copyEachObject } from './dense-graphs';
import { dataOf, emptyLike, isKept, putMember } from './plain-values';

type Kept = string | number | bigint | boolean | symbol | Date | Uint8Array | null | undefined;

/** What `toPlain` makes of a type: the same members without methods. */
export type Plain<T> = T extends Kept
  ? T
  : T extends Many<infer Element>
    ? Plain<Element>[]
    : { [K in keyof T as T[K] extends (...args: never[]) => unknown ? never : K]: Plain<T[K]> };

interface Frame {
  readonly source: unknown;
  readonly copy: object;
  readonly members: Iterator<[string, unknown]>;
}

/** How many times its own size a graph may grow by being copied along each of its paths. */
const GROWTH = 8;
const SMALL = 1000;

/**
 * A deep copy in plain objects and arrays (a Set becomes one), for `JSON.stringify`. Tracked entities point back at each other, so a member
 * that leads back to an object on the way to it is left out. Where many paths lead to the same entities, each is given
 * whole at its place nearest the top, and without its related collections elsewhere.
 *
 * @example
 * response.json(toPlain(await db.boats.include((b) => b.sails).toArray()));
 */
export function toPlain<T>(value: T): Plain<T> {
  return ((copyEachPath([value]) ?? copyEachObject([value])) as unknown[])[0] as Plain<T>;
}

/** Gives nothing once the copy has outgrown the graph. */
function copyEachPath(root: unknown[]): object | undefined {
  const result: unknown[] = [];
  const stack: Frame[] = [{ source: root, copy: result, members: Object.entries(root)[Symbol.iterator]() }];
  const [path, seen] = [new Set<unknown>(), new Set<unknown>()];
  let allowance = SMALL;
  for (let frame = stack.at(-1); frame !== undefined; frame = stack.at(-1)) {
    const next = frame.members.next();
    if (next.done) {
      path.delete(stack.pop()?.source);
      continue;
    }
    const [name, member] = next.value;
    if (path.has(member) || typeof member === 'function') continue;
    if (isItems(member) && listOf(member).some((item) => path.has(item))) continue;
    const data = dataOf(member);
    const copy = isKept(data) ? data : emptyLike(data);
    putMember(frame.copy, name, copy);
    if (isKept(data)) continue;
    const members = Object.entries(data as object);
    allowance += (members.length + 1) * (seen.has(member) ? -1 : GROWTH - 1);
    if (allowance < 0) return undefined;
    seen.add(member);
    path.add(member);
    stack.push({ source: member, copy: copy as object, members: members[Symbol.iterator]() });
  }
  return result;
}
