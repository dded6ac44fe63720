import type { SequenceSettings } from '../configuration/setting-values';
import { Builder } from './builder';

/** Configures a sequence. */
export class SequenceBuilder extends Builder<SequenceSettings> {
  /** The type of its values: `bigint` by default. */
  hasType(storeType: 'smallint' | 'integer' | 'bigint'): this {
    return this.set({ storeType });
  }

  /** The first value. */
  startsAt(start: number | bigint): this {
    return this.set({ start });
  }

  /** The step between values. */
  incrementsBy(increment: number | bigint): this {
    return this.set({ increment });
  }

  /** The lowest value. */
  hasMin(min: number | bigint): this {
    return this.set({ min });
  }

  /** The highest value. */
  hasMax(max: number | bigint): this {
    return this.set({ max });
  }

  /** Says whether it starts over at its limit. */
  isCyclic(isCyclic = true): this {
    return this.set({ isCyclic });
  }
}
