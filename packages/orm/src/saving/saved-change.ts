import type { EntityEntry } from '../inspection/entity-entry';
import type { EntityState } from '../tracking/state/entity-state';

/** What a save did with one entity. */
export interface SavedChange {
  /** The entry, which by now is unchanged or detached. */
  readonly entry: EntityEntry;
  /** The state that it had when it was written. */
  readonly state: EntityState.Added | EntityState.Modified | EntityState.Deleted;
  /** The members that an update wrote, such as `name` or `office.street`. Empty for the other states. */
  readonly modifiedMembers: readonly string[];
}
