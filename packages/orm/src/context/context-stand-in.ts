/** What configuring code has read from its context: a member's value, or `UNREPEATABLE`. */
export type Readings = Map<PropertyKey, unknown>;

/** Stands for what cannot be read again from another context and compared, such as a method's result. */
export const UNREPEATABLE = Symbol('unrepeatable');

/**
 * The `this` of `onModelCreating`. The model outlives the context that builds it, so a function that keeps this
 * object must reach whichever context it is later run for.
 */
export class ContextStandIn {
  readonly self: object;
  /** Set while the model is being built. */
  readings: Readings | undefined;
  #current: object;

  constructor(first: object) {
    this.#current = first;
    this.self = new Proxy(Object.create(Object.getPrototypeOf(first)), {
      get: (_, key) => (this.readings ? this.#watch(key, this.readings) : this.#read(key)),
      set: (_, key, value) => Reflect.set(this.#current, key, value),
      has: (_, key) => Reflect.has(this.#opaque(), key),
      ownKeys: () => Reflect.ownKeys(this.#opaque()),
      getOwnPropertyDescriptor: (_, key) => {
        const descriptor = Reflect.getOwnPropertyDescriptor(this.#opaque(), key);
        return descriptor && { ...descriptor, configurable: true };
      },
    });
  }

  /** Runs `work` while the stand-in stands for this context. */
  standFor<T>(context: object, work: () => T): T {
    const previous = this.#current;
    this.#current = context;
    try {
      return work();
    } finally {
      this.#current = previous;
    }
  }

  #opaque(): object {
    this.readings?.set(UNREPEATABLE, UNREPEATABLE);
    return this.#current;
  }

  /** Methods and getters run on the context itself, so that they reach its `#private` members. */
  #read(key: PropertyKey): unknown {
    const value: unknown = Reflect.get(this.#current, key);
    return isMethod(this.#current, key, value) ? value.bind(this.#current) : value;
  }

  /** Here methods run on the stand-in, since they may declare filters of their own. */
  #watch(key: PropertyKey, readings: Readings): unknown {
    const value: unknown = Reflect.get(this.#current, key);
    if (key === 'constructor') return value;
    if (!isMethod(this.#current, key, value)) {
      if (!readings.has(key)) readings.set(key, value);
      return value;
    }
    return (...args: unknown[]): unknown => {
      const result: unknown = Reflect.apply(value, this.self, args);
      // A method that only configures gives nothing, or the builder that it was given.
      if (result !== undefined && !args.includes(result)) this.#opaque();
      return result;
    };
  }
}

function isMethod(context: object, key: PropertyKey, value: unknown): value is (...args: unknown[]) => unknown {
  return typeof value === 'function' && !Object.hasOwn(value, 'prototype') && !Object.hasOwn(context, key);
}

/** Whether a `#private` member was used on the stand-in, in the words of V8, other engines, or a compiler's helper. */
export function isPrivateAccess(error: unknown): boolean {
  const { name, message } = (error ?? {}) as Error;
  return name === 'TypeError' && /private|Receiver must be/i.test(message);
}
