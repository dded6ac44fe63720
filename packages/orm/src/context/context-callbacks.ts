import { type ContextCallback, type ModelDefinition, ModelError, rehearseModel } from '@keelson/model';
import { recordOrRetry } from '../query/expressions/recording';
import { ContextStandIn, isPrivateAccess, type Readings, UNREPEATABLE } from './context-stand-in';
import { definitionOf } from './model-definition';

type Adopt = NonNullable<ModelDefinition['adopt']>;

/** Callbacks by their role, such as "a query filter of Boat", in the order in which they were declared. */
type Declared = Map<string, ContextCallback[]>;

/**
 * Makes the query filters and value generators of one context class see the context that they run for.
 *
 * Usually the stand-in for `this` is enough. It cannot help a callback that holds a value which was read while the
 * model was built, or that uses a `#private` member. Then the hooks run again for each context, to get its own callbacks.
 */
export class ContextCallbacks {
  readonly #standIn: ContextStandIn;
  readonly #readings: Readings = new Map();
  readonly #own = new WeakMap<object, Declared>();
  #shared: Declared = new Map();

  constructor(private readonly first: object) {
    this.#standIn = new ContextStandIn(first);
  }

  /** Runs the build, which is given the `this` for the hooks, and the function that takes their callbacks. */
  build<T>(run: (self: object, adopt: Adopt) => T): T {
    const adopt: Adopt = (callback, role) => this.#adopt(callback, role);
    this.#standIn.readings = this.#readings;
    try {
      return run(this.#standIn.self, adopt);
    } catch (error) {
      if (!isPrivateAccess(error)) throw error;
      this.#readings.set(UNREPEATABLE, UNREPEATABLE);
      this.#shared = new Map();
      return run(this.first, adopt);
    } finally {
      this.#standIn.readings = undefined;
    }
  }

  /** Readies a further context. It gets callbacks of its own if the hooks might declare other ones for it. */
  admit(context: object): void {
    if (context === this.first) return;
    for (const [key, value] of this.#readings) {
      // An object may have been changed since.
      const isSame = Object(value) !== value && Object.is(Reflect.get(context, key), value);
      if (!isSame) return void this.#ownOf(context);
    }
  }

  #adopt(callback: ContextCallback, role: string): ContextCallback {
    if (typeof callback !== 'function') return callback;
    const position = append(this.#shared, role, callback);
    let usesPrivateMember = false;
    return (...args) => {
      const context = args.at(-1) as object | undefined;
      if (context === undefined) return callback(...args);
      const runOwn = (): unknown =>
        this.#ownOf(context)
          .get(role)
          ?.[position]?.(...args);
      if (usesPrivateMember || this.#own.has(context)) return runOwn();
      return recordOrRetry(
        () => this.#standIn.standFor(context, () => callback(...args)),
        (error) => {
          if (!isPrivateAccess(error)) throw error;
          usesPrivateMember = true;
          return runOwn();
        },
      );
    };
  }

  #ownOf(context: object): Declared {
    const known = this.#own.get(context);
    if (known) return known;
    const declared: Declared = new Map();
    rehearseModel(
      definitionOf(context, context, (callback, role) => {
        append(declared, role, callback);
        return callback;
      }),
    );
    for (const role of new Set([...this.#shared.keys(), ...declared.keys()])) {
      if (this.#shared.get(role)?.length === declared.get(role)?.length) continue;
      throw new ModelError(
        `${context.constructor.name} declares ${role} for some of its instances and not for others, but they all share one model. Declare it always, and put the condition inside it.`,
      );
    }
    this.#own.set(context, declared);
    return declared;
  }
}

function append(declared: Declared, role: string, callback: ContextCallback): number {
  const list = declared.get(role) ?? [];
  declared.set(role, list);
  return list.push(callback) - 1;
}
