import type { IndexSettings } from '../configuration/setting-values';
import { Builder } from './builder';
import { type MemberList, selectMembers } from './member-selector';

/** Configures an index. */
export class IndexBuilder<T> extends Builder<IndexSettings> {
  /** Says whether two rows may have the same values. */
  isUnique(unique = true): this {
    return this.set({ unique });
  }

  /** Names the index in the database. */
  hasDatabaseName(name: string): this {
    return this.set({ name });
  }

  /** The direction of each member. Without arguments, all descend. */
  isDescending(...descending: boolean[]): this {
    return this.set({ descending });
  }

  /** Makes a partial index, from an SQL condition on the columns. `null` takes the condition away. */
  hasFilter(filter: string | null): this {
    return this.set({ filter });
  }

  /** Stores further members in the index, for index-only scans. */
  includeProperties(...members: MemberList<T>): this {
    return this.set({ include: selectMembers(members, this.model.origin()) });
  }

  /** The access method, such as `gin` or `brin`. */
  hasMethod(method: string): this {
    return this.set({ method });
  }

  /** The operator class of each member, such as `text_pattern_ops`. `undefined` keeps the default. */
  hasOperators(...operators: (string | undefined)[]): this {
    return this.set({ operators });
  }

  /** With `false`, a unique index treats nulls as equal. */
  areNullsDistinct(nullsDistinct = true): this {
    return this.set({ nullsDistinct });
  }
}
