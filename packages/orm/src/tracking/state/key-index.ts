import type { Identity } from '../../mapping/key-identity';
import type { TrackedEntity } from './tracked-entity';

/** The most places that the array may have for each entry in it. */
const SPARSENESS = 8;

/**
 * The entries of one key, by identity. Integers that rise from the first, as generated keys do, go in an array: a
 * large `Map` misses the processor's cache on every row, and is copied each time that it grows.
 */
export class KeyIndex {
  #first = 0;
  #run: (TrackedEntity | undefined)[] = [];
  #runSize = 0;
  #others = new Map<Identity, TrackedEntity>();

  get isEmpty(): boolean {
    return this.#runSize === 0 && this.#others.size === 0;
  }

  get(identity: Identity): TrackedEntity | undefined {
    const at = this.#placeOf(identity);
    const entry = at >= 0 && at < this.#run.length ? this.#run[at] : undefined;
    return entry ?? (this.#others.size === 0 ? undefined : this.#others.get(identity));
  }

  set(identity: Identity, entry: TrackedEntity): void {
    if (this.#runSize === 0 && Number.isSafeInteger(identity)) {
      this.#first = identity as number;
      this.#run = [];
    }
    const run = this.#run;
    const at = this.#placeOf(identity);
    if (at < 0 || at >= Math.max(run.length, SPARSENESS * (this.#runSize + 1))) {
      this.#others.set(identity, entry);
      return;
    }
    while (run.length <= at) run.push(undefined);
    if (run[at] === undefined) this.#runSize++;
    run[at] = entry;
    if (this.#others.size > 0) this.#others.delete(identity);
  }

  delete(identity: Identity): void {
    const at = this.#placeOf(identity);
    if (this.#others.delete(identity) || at < 0 || this.#run[at] === undefined) return;
    this.#run[at] = undefined;
    this.#runSize--;
  }

  copy(): KeyIndex {
    const copy = new KeyIndex();
    copy.#first = this.#first;
    copy.#run = [...this.#run];
    copy.#runSize = this.#runSize;
    copy.#others = new Map(this.#others);
    return copy;
  }

  /** Negative for an identity that has no place in the array. */
  #placeOf(identity: Identity): number {
    return Number.isSafeInteger(identity) ? (identity as number) - this.#first : -1;
  }
}
