import type { EntityMember } from '@keelson/model';
import { isAbsent, readMember, writeMember } from '../../mapping/member-access';
import { replaceItems } from '../linking/navigation-values';
import { restoreValues, snapshotsOf } from '../state/restore-values';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';

/** Remembers the tracker and its entities as they are, and gives the way back, which may be taken many times. */
export function checkpoint(tracker: Tracker): () => void {
  const entries = tracker.entries.slice();
  const restorers = entries.map(remember);
  const restoreIdentities = tracker.identities.checkpoint();
  return () => {
    tracker.reset(entries);
    restoreIdentities();
    for (const restore of restorers) restore();
  };
}

function remember(entry: TrackedEntity): () => void {
  const { entity, layout } = entry;
  const fields = { ...entry };
  const slots = copySlots(entry, entry.slots);
  const values = snapshotsOf(entry);
  const navigations = [...layout.type.navigations, ...layout.type.skipNavigations].map((navigation) => {
    const value = readMember(entity, navigation);
    return { navigation, value: Array.isArray(value) ? [...value] : value };
  });
  return () => {
    Object.assign(entry, fields, { slots: copySlots(entry, slots) });
    restoreValues(entry, values);
    for (const { navigation, value } of navigations) restoreNavigation(entity, navigation, value);
  };
}

function copySlots({ layout }: TrackedEntity, slots: readonly unknown[]): unknown[] {
  const copy = [...slots];
  for (const { slot } of [...layout.dependents, ...layout.skips])
    copy[slot] &&= new Set(copy[slot] as Set<TrackedEntity>);
  return copy;
}

function restoreNavigation(entity: object, navigation: EntityMember, value: unknown): void {
  const current = readMember(entity, navigation);
  if (Array.isArray(value)) replaceItems(entity, navigation, value);
  else if (current !== value && !(isAbsent(current) && isAbsent(value))) writeMember(entity, navigation, value);
}
