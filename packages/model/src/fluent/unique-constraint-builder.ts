import type { IndexSettings } from '../configuration/setting-values';
import type { Deferral } from '../metadata/sql-object';
import { Builder } from './builder';

/** Configures a unique constraint. */
export class UniqueConstraintBuilder extends Builder<IndexSettings> {
  /** Names the constraint. */
  hasName(name: string): this {
    return this.set({ name });
  }

  /** With `false`, nulls count as equal. */
  areNullsDistinct(nullsDistinct = true): this {
    return this.set({ nullsDistinct });
  }

  /** Lets the check wait for the end of the statement, or with `'deferred'`, of the transaction. */
  isDeferrable(initially: Deferral = 'immediate'): this {
    return this.set({ deferrable: initially });
  }
}
