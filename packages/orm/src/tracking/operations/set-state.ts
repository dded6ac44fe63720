import { TrackingError } from '../../errors/tracking-error';
import type { InspectedEntity } from '../../inspection/inspected-entity';
import { resetTo } from '../../inspection/stored-values';
import { assertWritable, describeKey, duplicateKeyError } from '../../mapping/entity-types';
import { detach, withParts } from '../linking/detach';
import { EntityState } from '../state/entity-state';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { restore, trackGraphs } from './track-graphs';

/** Puts an entity in a state, tracking it first if need be. */
export function setState(inspected: InspectedEntity, target: EntityState): void {
  const { services, entity, type } = inspected;
  const { tracker } = services;
  if (!Object.values(EntityState).includes(target)) {
    throw new TrackingError(
      `The state of an instance of ${type.name} must be one of ${Object.values(EntityState).join(', ')}.`,
    );
  }
  if (target === EntityState.Detached) {
    if (inspected.entry) detach(tracker, withParts([inspected.entry]));
    return;
  }
  if (target !== EntityState.Unchanged) assertWritable(type);
  if (target === EntityState.Deleted) return void trackGraphs(services, [entity], undefined, 'remove');
  const wasTracked = inspected.entry !== undefined;
  if (!wasTracked) trackGraphs(services, [entity], undefined, target === EntityState.Added ? 'add' : 'attach');
  const entry = inspected.require('A state');
  tracker.detectChangesOf(entry);
  const wasLeaving = entry.isLeaving;
  restore([entry], 'attach');
  // An orphan that is spared keeps the foreign key that it had.
  Object.assign(entry, { isDoomed: false, severed: undefined });
  if (target === EntityState.Added) entry.isNew = true;
  else if (entry.isNew) takeAsStored(tracker, entry);
  else if (target === EntityState.Unchanged && wasTracked && !wasLeaving) resetTo(tracker, entry, entry.slots);
  // Turning a delete into an update writes what has changed, so that an object with just a key can be soft-deleted.
  if (target === EntityState.Modified && !wasLeaving) entry.forceAll();
}

function takeAsStored(tracker: Tracker, entry: TrackedEntity): void {
  const { type, primaryKey } = entry.layout;
  if (entry.identityIn(primaryKey) === undefined) {
    throw new TrackingError(`Any ${type.name} without a key can only be Added. Set ${describeKey(primaryKey.key)}.`);
  }
  if (tracker.identities.hides(entry)) throw duplicateKeyError(type);
  entry.takeSnapshots();
  entry.isNew = false;
}
