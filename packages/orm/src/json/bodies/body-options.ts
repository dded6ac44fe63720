import { didYouMean } from '@keelson/model';
import { ConfigurationError } from '@keelson/postgres';

/** A member's name, or a path to one such as `tasks.title`. Paths are checked when they are used. */
type MemberPath<T> = (keyof T & string) | (string & {});

/** What a body may hold, for `merge` and `schema` alike. */
export interface BodyOptions<T = object> {
  /** The navigations that the body may set, such as `['tasks', 'tasks.tags']`. Any other is ignored. */
  readonly include?: readonly MemberPath<T>[];
  /** The only members that it may set, besides keys and what is included. `tasks.title` does the same for the tasks. */
  readonly pick?: readonly MemberPath<T>[];
  /** Members that it may not set. */
  readonly omit?: readonly MemberPath<T>[];
  /** With `create` the body is always of a new entity, and with `update` always of a stored one. */
  readonly for?: 'create' | 'update';
  /** The most objects that it may hold in all: entities, links and owned values. By default, 10,000. */
  readonly maxObjects?: number;
}

const NAMES = ['include', 'pick', 'omit', 'for', 'maxObjects'];

/** A misspelt `omit` would let a client write what it must not. */
export function checkBodyOptions(call: string, options: BodyOptions, others: readonly string[] = []): void {
  const refuse = (problem: string): never => {
    throw new ConfigurationError(`${call}() ${problem}`);
  };
  if (typeof options !== 'object' || options === null) refuse('takes its options in an object.');
  const known = [...NAMES, ...others];
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    refuse(`has no option '${unknown}'.${didYouMean(unknown, known) || ` It has ${known.join(', ')}.`}`);
  }
  for (const name of ['include', 'pick', 'omit'] as const) {
    const paths = options[name] ?? [];
    if (Array.isArray(paths) && paths.every((path) => typeof path === 'string')) continue;
    refuse(`takes ${name} as an array of names, such as ['tasks', 'tasks.tags'].`);
  }
  if (![undefined, 'create', 'update'].includes(options.for)) refuse("takes for: 'create' or for: 'update'.");
  if (!((options.maxObjects ?? 1) >= 1)) refuse('takes maxObjects as a number from 1.');
}

/** The paths of one option, seen from one place in a body. */
export class Paths {
  constructor(private readonly paths: readonly string[] | undefined) {}

  /** Whether the option says anything of this place. */
  get isGiven(): boolean {
    return this.paths !== undefined;
  }

  /** The names that the paths start with. */
  get names(): string[] {
    return (this.paths ?? []).map((path) => path.split('.', 1)[0] as string);
  }

  ends(name: string): boolean {
    return this.paths?.includes(name) ?? false;
  }

  below(name: string): Paths {
    const rest = this.paths?.flatMap((path) => (path.startsWith(`${name}.`) ? [path.slice(name.length + 1)] : []));
    return new Paths(rest?.length ? rest : undefined);
  }
}
