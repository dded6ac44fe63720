import type { EntityClass } from '../metadata/value-type';

/** What a new instance of a class shows. */
export interface Probe {
  /** Its fields, with the initial values that did not come from an argument. */
  readonly fields: ReadonlyMap<string, unknown>;
  readonly needsArguments: boolean;
  /** Reads a field or an accessor, which may stand for a `#private` field. */
  read(name: string): unknown;
}

// An argument that survives whatever a constructor reads from it or calls on it.
const STAND_IN: unknown = new Proxy(() => {}, {
  get: (_, key) => {
    if (key === Symbol.toPrimitive) return () => Number.NaN;
    return key === Symbol.iterator ? () => [].values() : STAND_IN;
  },
  apply: () => STAND_IN,
});

const ATTEMPTS: readonly unknown[][] = [[], Array(32).fill(STAND_IN)];

/** Constructs a class to see its fields. `undefined` when its constructor throws whatever it is given. */
export function probe(entityClass: EntityClass): Probe | undefined {
  for (const args of ATTEMPTS) {
    try {
      const fields = new Map<string, unknown>();
      const instance: Record<string, unknown> = Reflect.construct(entityClass, args);
      for (const name of Object.keys(instance)) {
        const value = instance[name];
        // NaN is what arithmetic makes of a missing argument, whatever type was meant.
        fields.set(name, value === STAND_IN || Number.isNaN(value) ? undefined : value);
      }
      return { fields, needsArguments: args.length > 0, read: (name) => readSafely(instance, name) };
    } catch {
      // The constructor refused these arguments.
    }
  }
  return undefined;
}

function readSafely(instance: object, name: string): unknown {
  try {
    return Reflect.get(instance, name);
  } catch {
    // A getter may refuse to be read before its value is set.
    return undefined;
  }
}
