import type { ConventionsBuilder, ModelBuilder, ModelDefinition } from '@keelson/model';
import { DbSet } from './db-set';

/** The protected methods of a context. */
interface Configurable {
  configureConventions(conventions: ConventionsBuilder): void;
  onModelCreating(model: ModelBuilder): void;
}

/** How the hooks' callbacks and table names reach `ContextCallbacks`. */
export type Listeners = Pick<ModelDefinition, 'adopt' | 'onPlaced'>;

/** What a context says about its model. Its hooks run with `self` as their `this`. */
export function definitionOf(context: object, self: object, listeners: Listeners): ModelDefinition {
  const { configureConventions, onModelCreating } = context as Configurable;
  return {
    contextName: context.constructor.name,
    sets: setsAmong(Object.entries(context)),
    setsBehindGetters: () => setsAmong(valuesOfGetters(context)),
    ...listeners,
    configureConventions: (conventions) => configureConventions.call(self, conventions),
    onModelCreating: (builder) => onModelCreating.call(self, builder),
  };
}

function setsAmong(members: readonly [string, unknown][]): ModelDefinition['sets'] {
  return members.flatMap(([name, value]) =>
    value instanceof DbSet && !DbSet.namesTable(value) ? [{ name, class: DbSet.classOf(value) }] : [],
  );
}

/** The getters of the user's own classes. The last prototype before Object's is DbContext's. */
function valuesOfGetters(context: object): [string, unknown][] {
  const prototypes: object[] = [];
  for (let link = Object.getPrototypeOf(context); link; link = Object.getPrototypeOf(link)) prototypes.push(link);
  const descriptors = prototypes.slice(0, -2).flatMap((link) => Object.entries(Object.getOwnPropertyDescriptors(link)));
  return descriptors.flatMap(([name, { get }]): [string, unknown][] => {
    try {
      return get ? [[name, get.call(context)]] : [];
    } catch {
      // It needs a request or a connection, so it is no set.
      return [];
    }
  });
}
