import { detach, withParts } from './detach';
import { EntityState } from './entity-state';
import { assertWritable, describeKey, duplicateKeyError } from './entity-types';
import type { Entry } from './entry';
import type { EntryHandle } from './entry-handle';
import type { StateManager } from './state-manager';
import { resetTo } from './stored-values';
import { restore, trackGraphs } from './track-graphs';
import { TrackingError } from './tracking-error';

/** Puts an entity in a state, tracking it first if need be. */
export function setState(handle: EntryHandle, target: EntityState): void {
  const { services, entity, type } = handle;
  const { state } = services;
  if (!Object.values(EntityState).includes(target)) {
    throw new TrackingError(
      `The state of an instance of ${type.name} must be one of ${Object.values(EntityState).join(', ')}.`,
    );
  }
  if (target === EntityState.Detached) {
    if (handle.entry) detach(state, withParts([handle.entry]));
    return;
  }
  if (target !== EntityState.Unchanged) assertWritable(type);
  if (target === EntityState.Deleted) return void trackGraphs(services, [entity], undefined, 'remove');
  const wasTracked = handle.entry !== undefined;
  if (!wasTracked) trackGraphs(services, [entity], undefined, target === EntityState.Added ? 'add' : 'attach');
  const entry = handle.require('A state');
  state.detectChangesOf(entry);
  const wasLeaving = entry.isLeaving;
  restore([entry], 'attach');
  // An orphan that is spared keeps the foreign key that it had.
  Object.assign(entry, { isDoomed: false, severed: undefined });
  if (target === EntityState.Added) entry.isNew = true;
  else if (entry.isNew) takeAsStored(state, entry);
  else if (target === EntityState.Unchanged && wasTracked && !wasLeaving) resetTo(state, entry, entry.slots);
  // Turning a delete into an update writes what has changed, so that an object with just a key can be soft-deleted.
  if (target === EntityState.Modified && !wasLeaving) entry.forceAll();
}

function takeAsStored(state: StateManager, entry: Entry): void {
  const { type, primaryKey } = entry.layout;
  if (entry.identityIn(primaryKey) === undefined) {
    throw new TrackingError(`Any ${type.name} without a key can only be Added. Set ${describeKey(primaryKey.key)}.`);
  }
  if (state.identities.hides(entry)) throw duplicateKeyError(type);
  entry.takeSnapshots();
  entry.isNew = false;
}
