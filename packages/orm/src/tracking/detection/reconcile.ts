import { detach } from '../linking/detach';
import { Fixup } from '../linking/fixup';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { type Arrival, mayBeStored, settleStored } from './detached-graphs';
import { Discovery } from './discovery';
import { applySkipChanges } from './many-to-many';
import { Observer } from './observer';

/**
 * One pass over some entries and all that they reach that is not tracked: observe, fix up, and decide what is new.
 * `choose` gives the tracked entries to look at, and may discover more. If the pass is refused, nothing new is tracked.
 * Gives the entries that it started to track.
 */
export function reconcile(
  tracker: Tracker,
  arrival: Arrival,
  choose: (discovery: Discovery) => readonly TrackedEntity[],
): readonly TrackedEntity[] {
  const discovery = new Discovery(tracker);
  const observer = new Observer(discovery);
  const fixup = new Fixup(tracker);
  const arrived = new Map<TrackedEntity, unknown[]>();
  try {
    const unsaved: TrackedEntity[] = [];
    const chosen = choose(discovery);
    // Counted first: it may be the tracker's own list, which gains what is discovered.
    for (let at = 0, count = chosen.length; at < count; at++) {
      const entry = chosen[at] as TrackedEntity;
      observer.observe(entry);
      if (entry.isNew) unsaved.push(entry);
    }
    const { found } = discovery;
    // The list grows as it is walked, which takes the place of recursion.
    for (let at = 0; at < found.length; at++) {
      const entry = found[at] as TrackedEntity;
      observer.observe(entry);
      unsaved.push(entry);
      if (mayBeStored(entry, arrival)) arrived.set(entry, entry.layout.readValues(entry.entity, entry.slots));
    }
    unsaved.forEach(fixup.fileKeys, fixup);
    observer.changes.forEach(fixup.apply, fixup);
    const joins = applySkipChanges(observer.skipChanges, fixup, discovery);
    fixup.finish();
    if (arrived.size > 0) settleStored(tracker, discovery, arrived, joins, arrival);
  } catch (error) {
    fixup.editor.flush();
    detach(tracker, discovery.found, { keepsNavigations: arrival === 'detect' });
    throw error;
  }
  return discovery.found;
}
