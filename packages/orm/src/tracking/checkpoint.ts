import type { EntityMember } from '@keelson/model';
import { isAbsent, readMember, writeMember } from '../mapping/member-access';
import type { Entry } from './entry';
import { replaceItems } from './navigation-values';
import { restoreValues, snapshotsOf } from './restore-values';
import type { StateManager } from './state-manager';

/** Remembers the tracker and its entities as they are, and gives the way back, which may be taken many times. */
export function checkpoint(state: StateManager): () => void {
  const entries = state.entries.slice();
  const restorers = entries.map(remember);
  const restoreIdentities = state.identities.checkpoint();
  return () => {
    state.reset(entries);
    restoreIdentities();
    for (const restore of restorers) restore();
  };
}

function remember(entry: Entry): () => void {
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

function copySlots({ layout }: Entry, slots: readonly unknown[]): unknown[] {
  const copy = [...slots];
  for (const { slot } of [...layout.dependents, ...layout.skips]) copy[slot] &&= new Set(copy[slot] as Set<Entry>);
  return copy;
}

function restoreNavigation(entity: object, navigation: EntityMember, value: unknown): void {
  const current = readMember(entity, navigation);
  if (Array.isArray(value)) replaceItems(entity, navigation, value);
  else if (current !== value && !(isAbsent(current) && isAbsent(value))) writeMember(entity, navigation, value);
}
