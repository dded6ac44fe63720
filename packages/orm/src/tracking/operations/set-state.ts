import type { EntityMember, EntityType } from '@keelson/model';
import { TrackingError } from '../../errors/tracking-error';
import { assertWritable, describeKey } from '../../mapping/entity-types';
import { assertOnlyInstance } from '../detection/detached-graphs';
import { detectChanges, detectChangesOf } from '../detection/reconcile';
import { replaceItems } from '../linking/collections';
import { detach, withAppendages } from '../linking/detach';
import { Fixup } from '../linking/fixup';
import { resetTo } from '../loading/refresh';
import { EntityState } from '../state/entity-state';
import { hasChangedPartsIn } from '../state/modifications';
import { lostPartsIn, withOwnedParts } from '../state/owned-parts';
import { forceAll, takeAsStored } from '../state/snapshots';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { restore, trackGraphs } from './track-graphs';

/** An entity whose state is set. It has an entry only while it is tracked. */
export interface Subject {
  readonly entity: object;
  readonly type: EntityType;
  readonly entry: TrackedEntity | undefined;
}

/** Puts an entity in a state, tracking it first if need be. */
export function setState(tracker: Tracker, subject: Subject, target: EntityState): void {
  if (!Object.values(EntityState).includes(target)) {
    throw new TrackingError(
      `The state of an instance of ${subject.type.name} must be one of ${Object.values(EntityState).join(', ')}.`,
    );
  }
  if (target !== EntityState.Unchanged && target !== EntityState.Detached) assertWritable(subject.type);
  tracker.journal.atomically(() => {
    if (tracker.owesDetection) detectChanges(tracker);
    if (target === EntityState.Deleted) trackGraphs({ tracker }, [subject.entity], undefined, 'remove');
    else if (target !== EntityState.Detached) keepAs(tracker, subject, target);
    else if (subject.entry) detach(withAppendages([subject.entry]));
  });
}

function keepAs(tracker: Tracker, subject: Subject, target: EntityState): void {
  const wasTracked = subject.entry !== undefined;
  if (!wasTracked)
    trackGraphs({ tracker }, [subject.entity], undefined, target === EntityState.Added ? 'add' : 'attach');
  const entry = subject.entry as TrackedEntity;
  detectChangesOf(entry);
  const wasLeaving = entry.isLeaving;
  restore([entry], 'attach');
  // An orphan that is spared keeps the foreign key that it had.
  entry.mark('isDoomed', false);
  entry.mark('severed', undefined);
  if (target === EntityState.Added) for (const each of withOwnedParts([entry])) each.mark('isNew', true);
  else if (entry.isNew) takeNewAsStored(entry, target);
  else if (target === EntityState.Unchanged && wasTracked && !wasLeaving) revert(entry);
  // Turning a delete into an update writes what has changed, so that an object with just a key can be soft-deleted.
  if (target === EntityState.Modified && !wasLeaving) forceAll(entry);
}

function takeNewAsStored(entry: TrackedEntity, target: EntityState): void {
  const { type, primaryKey, ownedSides } = entry.layout;
  if (entry.identityIn(primaryKey) === undefined) {
    throw new TrackingError(`Any ${type.name} without a key can only be Added. Set ${describeKey(primaryKey.key)}.`);
  }
  assertOnlyInstance(entry);
  for (const each of target === EntityState.Unchanged ? withOwnedParts([entry]) : [entry]) takeAsStored(each);
  const held = ownedSides.filter((side) => entry.relatedIn(side)?.size);
  for (const { navigation } of held) entry.markLoaded(navigation as EntityMember);
  if (target === EntityState.Modified && held.length > 0)
    entry.mark(
      'replacedOwned',
      held.map(({ foreignKey }) => foreignKey),
    );
}

/** Puts the original values back, those in parts too. */
function revert(owner: TrackedEntity): void {
  resetTo(owner, owner.slots);
  const replaced = owner.replacedOwned;
  owner.mark('replacedOwned', undefined);
  for (const side of owner.layout.ownedSides) {
    const held = [...(owner.relatedIn(side) ?? [])];
    if (replaced?.includes(side.foreignKey) && owner.isGiven) {
      // Nothing older is known than what was given.
      for (const part of withOwnedParts(held)) takeAsStored(part);
      owner.markLoaded(side.navigation as EntityMember);
    }
    if (!hasChangedPartsIn(owner, side)) continue;
    const stored = [...held.filter(({ isNew }) => !isNew), ...lostPartsIn(owner, side)].sort(
      (a, b) => a.trackedAt - b.trackedAt,
    );
    detach(withAppendages(held.filter(({ isNew }) => isNew)));
    const fixup = new Fixup();
    for (const entry of stored)
      fixup.apply({ entry, link: entry.layout.principalSlot(side.foreignKey), reference: owner });
    fixup.finish();
    stored.forEach(revert);
    if (side.isCollection)
      replaceItems(
        owner,
        side,
        stored.map(({ entity }) => entity),
      );
  }
}
