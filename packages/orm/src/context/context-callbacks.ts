import { type ContextCallback, ModelError, rehearseModel } from '@keelson/model';
import { recordOrRetry } from '../query/expressions/recording';
import { ContextStandIn, isPrivateAccess, type Readings, UNREPEATABLE } from './context-stand-in';
import { definitionOf, type Listeners } from './model-definition';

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
  /** Where the first context put the tables. It is dropped once a difference has been warned of. */
  #placement: string | undefined;

  constructor(private readonly first: object) {
    this.#standIn = new ContextStandIn(first);
  }

  /** Runs the build, which is given the `this` for the hooks, and the functions that hear what they say. */
  build<T>(run: (self: object, listeners: Listeners) => T): T {
    const listeners: Listeners = {
      adopt: (callback, role) => this.#adopt(callback, role),
      onPlaced: (placement) => {
        this.#placement = placement;
      },
    };
    // A hook that is an arrow function in a field has the context itself as its `this`.
    if (['configureConventions', 'onModelCreating'].some((hook) => Object.hasOwn(this.first, hook))) {
      this.#readings.set(UNREPEATABLE, UNREPEATABLE);
    }
    this.#standIn.readings = this.#readings;
    try {
      return run(this.#standIn.self, listeners);
    } catch (error) {
      if (!isPrivateAccess(error)) throw error;
      this.#readings.set(UNREPEATABLE, UNREPEATABLE);
      this.#shared = new Map();
      return run(this.first, listeners);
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
      definitionOf(context, context, {
        adopt: (callback, role) => {
          append(declared, role, callback);
          return callback;
        },
        onPlaced: (placement) => this.#comparePlacement(placement),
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

  #comparePlacement(placement: string): void {
    if (this.#placement === undefined || this.#placement === placement) return;
    this.#placement = undefined;
    process.emitWarning(
      `${this.first.constructor.name} names other schemas or tables for this instance than for its first one, but all instances share the first one's model, and so use its tables. For a schema per tenant, give each context { settings: { search_path } }.`,
      { type: 'KeelsonWarning', code: 'KEELSON_SHARED_MODEL' },
    );
  }
}

function append(declared: Declared, role: string, callback: ContextCallback): number {
  const list = declared.get(role) ?? [];
  declared.set(role, list);
  return list.push(callback) - 1;
}
