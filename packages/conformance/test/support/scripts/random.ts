/** A seeded source of choices (mulberry32). */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1);
  }

  below(limit: number): number {
    this.#state = (this.#state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.#state ^ (this.#state >>> 15), this.#state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(items: readonly T[]): T | undefined {
    return items.length === 0 ? undefined : items[this.below(items.length)];
  }
}

/**
 * The seeds to play: `count` of them from `KEELSON_SEED`, or as many as fit in this test's share of `KEELSON_MINUTES`.
 */
export function* seeds(count: number, share: number): Generator<number> {
  const first = Number(process.env.KEELSON_SEED ?? 1);
  const end = Date.now() + Number(process.env.KEELSON_MINUTES ?? 0) * 60_000 * share;
  for (let seed = first; seed < first + count || Date.now() < end; seed++) yield seed;
}

export const TIMEOUT = 120_000 + Number(process.env.KEELSON_MINUTES ?? 0) * 60_000;
