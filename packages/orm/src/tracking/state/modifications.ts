import type { Column } from '../../mapping/column';
import type { PrincipalSlot, RelatedSlot } from '../../mapping/slots';
import { losesPrincipal } from './cascade';
import { EntityState } from './entity-state';
import { lostPartsIn } from './owned-parts';
import { TOUCH, type TrackedEntity } from './tracked-entity';

/** Whether a save would set the foreign key itself: to a key that is yet to be generated, or to null. */
function isUnsettled(entry: TrackedEntity, link: PrincipalSlot): boolean {
  const principal = entry.principalIn(link);
  return principal !== undefined && (principal.awaitsKey(link) || losesPrincipal(entry, link));
}

/** A quick test that is false only if a stored entity needs no update. */
export function mayBeModified(entry: TrackedEntity): boolean {
  const { layout } = entry;
  if (entry.forced !== undefined || entry.severed !== undefined || entry.replacedOwned !== undefined) return true;
  for (const link of layout.principals) if (isUnsettled(entry, link)) return true;
  return !layout.isUnchanged(entry.entity, entry.slots);
}

export function isModified(entry: TrackedEntity, column: Column): boolean {
  if (entry.isNew || column.isReadOnly) return false;
  if (entry.forced?.has(column) || !entry.isAsStored(column)) return true;
  return entry.layout.principals.some((link) => link.columns.includes(column) && isUnsettled(entry, link));
}

/** The state as of the last detection. */
export function stateOf(entry: TrackedEntity | undefined): EntityState {
  if (entry === undefined || !entry.isTracked) return EntityState.Detached;
  if (entry.isNew) return entry.isLeaving ? EntityState.Detached : EntityState.Added;
  if (entry.isLeaving) return EntityState.Deleted;
  return hasChangedColumns(entry) || hasChangedParts(entry) ? EntityState.Modified : EntityState.Unchanged;
}

function hasChangedColumns(entry: TrackedEntity): boolean {
  if (!mayBeModified(entry)) return false;
  if (entry.severed !== undefined || entry.forced?.has(TOUCH)) return true;
  return entry.layout.columns.some((column) => isModified(entry, column));
}

/** A change to an owned value is a change to its owner, in whichever table it is stored. */
export function hasChangedParts(owner: TrackedEntity): boolean {
  return owner.layout.ownedSides.some((side) => hasChangedPartsIn(owner, side));
}

export function hasChangedPartsIn(owner: TrackedEntity, side: RelatedSlot): boolean {
  if (owner.replacedOwned?.includes(side.foreignKey) || lostPartsIn(owner, side).length > 0) return true;
  for (const part of owner.relatedIn(side) ?? []) {
    // A part that was added and removed again is no change.
    if (part.isNew ? !part.isRemoved : part.isRemoved || hasChangedColumns(part) || hasChangedParts(part)) return true;
  }
  return false;
}
