import type { Identity } from '../mapping/key-identity';
import { letGo } from '../mapping/let-go';
import type { Entry } from './entry';

/** The most places that the array may have for each entry in it. */
const SPARSENESS = 8;

/**
 * The entries of one key, by identity. Integers that rise from the first, as generated keys do, go in an array: a
 * large `Map` misses the processor's cache on every row, and is copied each time that it grows.
 */
export class EntryIndex {
  #first = 0;
  #run: (Entry | undefined)[] = [];
  #runSize = 0;
  #others = new Map<Identity, Entry>();

  get(identity: Identity): Entry | undefined {
    const at = this.#placeOf(identity);
    const entry = at >= 0 && at < this.#run.length ? this.#run[at] : undefined;
    return entry ?? (this.#others.size === 0 ? undefined : this.#others.get(identity));
  }

  set(identity: Identity, entry: Entry): void {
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

  copy(): EntryIndex {
    const copy = new EntryIndex();
    copy.#first = this.#first;
    copy.#run = [...this.#run];
    copy.#runSize = this.#runSize;
    copy.#others = new Map(this.#others);
    return copy;
  }

  dispose(): void {
    letGo(this.#run);
  }

  /** Negative for an identity that has no place in the array. */
  #placeOf(identity: Identity): number {
    return Number.isSafeInteger(identity) ? (identity as number) - this.#first : -1;
  }
}
