import type { Scope } from './scope';

interface Gathering {
  readonly items: unknown[];
  readonly run: (items: never[]) => void;
}

/** Items that wait for the end of the tick, so that those of one kind and one transaction are handled together. */
export class Gatherings {
  #waiting: Map<Scope | undefined, Map<object, Gathering>> | undefined;

  constructor(private readonly runIn: (scope: Scope | undefined, work: () => void) => void) {}

  add<Item>(scope: Scope | undefined, kind: object, item: Item, run: (items: Item[]) => void): void {
    if (this.#waiting === undefined) {
      this.#waiting = new Map();
      // After every promise that is ready has had its turn, since resolvers reach their calls at different depths.
      void Promise.resolve().then(() => process.nextTick(this.flush));
    }
    const kinds = this.#waiting.get(scope) ?? new Map<object, Gathering>();
    const gathering = kinds.get(kind) ?? { items: [], run };
    gathering.items.push(item);
    this.#waiting.set(scope, kinds.set(kind, gathering));
  }

  /** Also called before anything else is sent, so that waiting never changes the order of a session's work. */
  readonly flush = (): void => {
    const waiting = this.#waiting;
    if (waiting === undefined) return;
    this.#waiting = undefined;
    for (const [scope, kinds] of waiting) {
      for (const { items, run } of kinds.values()) this.runIn(scope, () => run(items as never[]));
    }
  };
}
