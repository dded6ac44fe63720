import { ModelError } from '../errors/model-error';
import { at, type Origin } from '../precedence/claim';

/** The names of a class's members that are not methods. */
export type MemberName<T> = {
  [Name in keyof T]-?: T[Name] extends (...args: never[]) => unknown ? never : Name;
}[keyof T] &
  string;

/** Picks a member, as `(b) => b.name`, or several, as `(b) => [b.port, b.name]`. */
export type MemberSelector<T, Value = unknown> = (entity: T) => Value;

/** Members by selector or by name. Names can reach shadow members, so they are checked when the model is built. */
export type MemberList<T> = [selector: MemberSelector<T>] | [name: string, ...names: string[]];

const PATH = Symbol('path');

// A selector is run against this stand-in, so its source is never parsed.
const RECORDER: ProxyHandler<{ path: string }> = {
  get: ({ path }, key) => {
    if (key === PATH) return path;
    return typeof key === 'string' ? new Proxy({ path: path ? `${path}.${key}` : key }, RECORDER) : undefined;
  },
};
const ENTITY = new Proxy({ path: '' }, RECORDER);

/** The names or dotted paths that a list selects. */
export function selectMembers(list: readonly unknown[], origin: Origin): string[] {
  const [first] = list;
  const paths = typeof first === 'function' ? selectedPaths(first as MemberSelector<never>) : list;
  if (paths.length > 0 && paths.every((path) => typeof path === 'string' && path !== '')) return paths as string[];
  throw new ModelError(
    `The call${at(origin)} does not select members. Give a name, or a function that only returns members, such as (b) => b.name or (b) => [b.port, b.name].`,
  );
}

/** The name of the one direct member that a selector picks. */
export function selectMember(selector: unknown, origin: Origin): string {
  const [name, ...others] = selectMembers([selector], origin);
  if (name !== undefined && others.length === 0 && (name === selector || !name.includes('.'))) return name;
  throw new ModelError(
    `The call${at(origin)} takes one member of the class itself, such as (b) => b.name. Configure the members of an owned value within ownsOne.`,
  );
}

/** The dotted paths of the members that a selector returns. Empty when it returns anything else, or throws. */
export function selectedPaths(selector: (entity: never) => unknown): string[] {
  try {
    const result = selector(ENTITY as never);
    const paths = (Array.isArray(result) ? result : [result]).map((member) => member[PATH]);
    return paths.every((path) => typeof path === 'string' && path !== '') ? paths : [];
  } catch {
    // It computed with the stand-in, which the caller reports.
    return [];
  }
}
