import { isAbsent, readMember } from '../../mapping/member-access';
import type { PrincipalSlot, RelatedSlot } from '../../mapping/slots';
import type { TrackedEntity } from '../state/tracked-entity';
import { isOptional } from './foreign-keys';

/** Points a dependent's reference at a principal, or empties it, unless it already is so. */
export function showPrincipal(entry: TrackedEntity, link: PrincipalSlot, principal: TrackedEntity | undefined): void {
  const reference = link.foreignKey.toPrincipal;
  if (reference?.access === undefined) return;
  const value = readMember(entry.entity, reference);
  const wanted = principal?.entity ?? (isAbsent(value) ? value : reference.emptyValue);
  if (value !== wanted) entry.write(reference, wanted);
  entry.putSlot(link.seenNullAt, wanted === null);
}

/** Whether the user has put `null` in an optional reference since the last look, loaded or not. */
export function isNulled(entry: TrackedEntity, link: PrincipalSlot, value: unknown): boolean {
  return value === null && !entry.slots[link.seenNullAt] && isOptional(link);
}

/** Makes a dependent, or none, the one that a one-to-one shows. An entity that the user has put there since stays. */
export function showDependent(owner: TrackedEntity, side: RelatedSlot, entry: TrackedEntity | undefined): void {
  const { navigation } = side;
  const shown = owner.shownIn(side);
  owner.putSlot(side.seenAt, entry);
  if (navigation === undefined) return;
  const value = readMember(owner.entity, navigation) ?? undefined;
  if (value === entry?.entity || (value !== undefined && value !== shown?.entity)) return;
  owner.write(navigation, entry?.entity ?? navigation.emptyValue);
}

/** The same, where the one-to-one shows nothing yet. Any further dependent is related without being shown. */
export function showIfFree(owner: TrackedEntity, side: RelatedSlot, entry: TrackedEntity): void {
  const value = side.navigation && readMember(owner.entity, side.navigation);
  if (owner.shownIn(side) === undefined && (isAbsent(value) || value === entry.entity))
    showDependent(owner, side, entry);
}
