import { Fixup } from '../linking/fixup';
import { isDoomedNow, markDoomed } from '../state/cascade';
import { withOwnedParts } from '../state/owned-parts';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { mayBeStored, settleStored } from './detached-graphs';
import { type Arrival, Discovery } from './discovery';
import { applySkipChanges } from './many-to-many';
import { generateValues } from './new-entries';
import { Observer } from './observer';

/** Finds new entities and changed relationships, fixes them up, and works out the cascades. */
export function detectChanges(tracker: Tracker): void {
  tracker.journal.atomically(() => {
    reconcile(tracker, 'detect', () => tracker.entries);
    markDoomed(tracker.entries);
  });
  tracker.owesDetection = false;
}

/** The same for the navigations and keys of one entity and its parts. */
export function detectChangesOf(entry: TrackedEntity): void {
  const { tracker } = entry;
  tracker.journal.atomically(() => {
    reconcile(tracker, 'detect', () => withOwnedParts([entry]));
    if (!tracker.holdsCascades) entry.mark('isDoomed', isDoomedNow(entry));
  });
}

/**
 * One pass over some entries and all that they reach that is not tracked: observe, fix up, and decide what is new.
 * `choose` gives the tracked entries to look at, and may discover more. Run it through the journal.
 */
export function reconcile(
  tracker: Tracker,
  arrival: Arrival,
  choose: (discovery: Discovery) => readonly TrackedEntity[],
): void {
  const discovery = new Discovery(tracker, arrival);
  const observer = new Observer(discovery);
  const unsaved: TrackedEntity[] = [];
  const arrived = new Map<TrackedEntity, unknown[]>();
  // Copied first: it may be the tracker's own list, which gains what is discovered.
  for (const entry of choose(discovery).slice()) {
    observer.observe(entry);
    if (!entry.isNew) continue;
    // It may have been given an owned value since it was added.
    if (!entry.isLeaving) generateValues(entry);
    unsaved.push(entry);
  }
  // The list grows as it is walked, which takes the place of recursion.
  for (const entry of discovery.found) {
    if (entry.isTracked) observer.observe(entry);
    if (!entry.isTracked || !entry.isNew) continue;
    unsaved.push(entry);
    if (mayBeStored(entry, arrival)) arrived.set(entry, entry.layout.readValues(entry.entity, entry.slots));
  }
  if (unsaved.length + observer.changes.length + observer.skipChanges.length === 0) return;
  const fixup = new Fixup();
  for (const entry of unsaved) fixup.fileKeys(entry);
  for (const change of observer.changes) fixup.apply(change);
  // A join entity that is tracked already may be waiting for one of the newcomers.
  if (observer.skipChanges.length > 0) fixup.finish();
  const joins = applySkipChanges(observer.skipChanges, fixup, discovery);
  fixup.finish();
  if (arrived.size > 0) settleStored(discovery, arrived, joins);
  // Only now is it known which of the newcomers have no row.
  if (arrival !== 'add') for (const entry of discovery.found) if (entry.isNew && entry.isTracked) generateValues(entry);
  // What is attached is only said to be stored.
  fixup.displaceRivals((entry) => arrival !== 'attach' || entry.isNew || !arrived.has(entry));
}
