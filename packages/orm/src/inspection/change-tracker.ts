import type { EntityClass } from '@keelson/model';
import type { ContextServices } from '../services/context-services';
import { detectChanges } from '../tracking/detection/reconcile';
import { EntityState } from '../tracking/state/entity-state';
import { stateOf } from '../tracking/state/modifications';
import type { TrackedEntity } from '../tracking/state/tracked-entity';
import type { Tracker } from '../tracking/state/tracker';
import { type EntityEntry, viewOf } from './entity-entry';

/** The entities that a context tracks: `db.changeTracker`. */
export class ChangeTracker {
  readonly #services: ContextServices;

  /** @internal */
  constructor(services: ContextServices) {
    this.#services = services;
  }

  /** An entry for each tracked entity, or for each instance of a class, after detecting changes. */
  entries<T extends object = object>(entityClass?: EntityClass<T>): EntityEntry<T>[] {
    this.detectChanges();
    return this.#services.tracker.entries
      .filter((entry) => !entry.isDiscarded && (!entityClass || entry.entity instanceof entityClass))
      .map((entry) => viewOf(this.#services, entry) as EntityEntry<T>);
  }

  /** Finds new entities and changed relationships, and makes navigations and foreign keys agree. A save does so itself. */
  detectChanges(): void {
    detectChanges(this.#services.tracker);
  }

  /** Whether a save would write anything. */
  hasChanges(): boolean {
    return changedEntries(this.#services.tracker).length > 0;
  }

  /** Stops tracking everything. The entities are left as they are. */
  clear(): void {
    this.#services.tracker.clear();
  }
}

/** Detects changes, and gives the entries that a save would write. */
export function changedEntries(tracker: Tracker): TrackedEntity[] {
  detectChanges(tracker);
  return tracker.entries.filter((entry) => {
    const current = stateOf(entry);
    return current !== EntityState.Unchanged && current !== EntityState.Detached;
  });
}
