import { detach } from './detach';
import { type Arrival, mayBeStored, settleStored } from './detached-graphs';
import { Discovery } from './discovery';
import type { Entry } from './entry';
import { Fixup } from './fixup';
import { applySkipChanges } from './many-to-many';
import { Observer } from './observer';
import type { StateManager } from './state-manager';

/**
 * One pass over some entries and all that they reach that is not tracked: observe, fix up, and decide what is new.
 * `choose` gives the tracked entries to look at, and may discover more. If the pass is refused, nothing new is tracked.
 * Gives the entries that it started to track.
 */
export function reconcile(
  state: StateManager,
  arrival: Arrival,
  choose: (discovery: Discovery) => readonly Entry[],
): readonly Entry[] {
  const discovery = new Discovery(state);
  const observer = new Observer(discovery);
  const fixup = new Fixup(state);
  const arrived = new Map<Entry, unknown[]>();
  try {
    const unsaved: Entry[] = [];
    for (const entry of choose(discovery)) {
      observer.observe(entry);
      if (entry.isNew) unsaved.push(entry);
    }
    // The list grows as it is walked, which takes the place of recursion.
    for (const entry of discovery.found) {
      observer.observe(entry);
      unsaved.push(entry);
      if (mayBeStored(entry, arrival)) arrived.set(entry, entry.layout.readValues(entry.entity, entry.slots));
    }
    for (const entry of unsaved) fixup.fileKeys(entry);
    for (const change of observer.changes) fixup.apply(change);
    const joins = applySkipChanges(observer.skipChanges, fixup, discovery);
    fixup.finish();
    if (arrived.size > 0) settleStored(state, discovery, arrived, joins, arrival);
  } catch (error) {
    fixup.editor.flush();
    detach(state, discovery.found, { keepsNavigations: arrival === 'detect' });
    throw error;
  }
  return discovery.found;
}
