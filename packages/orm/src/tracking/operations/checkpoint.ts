import type { EntityMember } from '@keelson/model';
import { isItems, refill } from '../../mapping/collection-values';
import { readMember, writeMember } from '../../mapping/member-access';
import { restoreValues } from '../state/restore-values';
import { snapshotsOf } from '../state/snapshots';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { rememberObjects } from '../state/value-objects';

/**
 * Remembers the tracker and its entities as they are, and gives the way back, which may be taken many times. Unlike
 * the journal, it also takes back the user's own edits.
 */
export function checkpoint(tracker: Tracker): () => void {
  const entries = tracker.entries.slice();
  const restorers = entries.map(remember);
  const restoreIdentities = tracker.identities.checkpoint();
  return () => {
    for (const restore of restorers) restore();
    tracker.reset(entries);
    restoreIdentities();
  };
}

function remember(entry: TrackedEntity): () => void {
  const { entity, layout } = entry;
  const fields = { ...entry };
  const slots = copySlots(entry, entry.slots);
  const values = snapshotsOf(entry);
  const restoreObjects = rememberObjects(entry);
  const navigations = [...layout.type.navigations, ...layout.type.skipNavigations].map((navigation) => {
    const value = readMember(entity, navigation);
    return { navigation, value, items: isItems(value) ? [...value] : undefined };
  });
  return () => {
    Object.assign(entry, fields, { slots: copySlots(entry, slots) });
    restoreObjects();
    restoreValues(entry, values);
    for (const { navigation, value, items } of navigations) restoreNavigation(entity, navigation, value, items);
  };
}

function copySlots({ layout }: TrackedEntity, slots: readonly unknown[]): unknown[] {
  const copy = [...slots];
  for (const { relatedAt } of [...layout.dependents, ...layout.skips]) {
    copy[relatedAt] &&= new Set(copy[relatedAt] as Set<TrackedEntity>);
  }
  return copy;
}

function restoreNavigation(
  entity: object,
  navigation: EntityMember,
  value: unknown,
  items: unknown[] | undefined,
): void {
  if (isItems(value) && items !== undefined && Object.isExtensible(value)) refill(value, items);
  if (readMember(entity, navigation) !== value) writeMember(entity, navigation, value);
}
