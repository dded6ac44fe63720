import type { Column } from '../../mapping/column';
import type { PrincipalSlot } from '../../mapping/entity-layout';
import { losesPrincipal } from './cascade';
import { EntityState } from './entity-state';
import type { TrackedEntity } from './tracked-entity';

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
  if (entry.forced?.has(column) || !column.matches(entry.get(column), entry.slots)) return true;
  return entry.layout.principals.some((link) => link.columns.includes(column) && isUnsettled(entry, link));
}

/** The state as of the last detection. */
export function stateOf(entry: TrackedEntity | undefined): EntityState {
  if (entry === undefined || !entry.isTracked) return EntityState.Detached;
  if (entry.isNew) return entry.isLeaving ? EntityState.Detached : EntityState.Added;
  if (entry.isLeaving) return EntityState.Deleted;
  if (!mayBeModified(entry)) return EntityState.Unchanged;
  const isChanged =
    entry.severed || entry.replacedOwned || entry.layout.columns.some((each) => isModified(entry, each));
  return isChanged ? EntityState.Modified : EntityState.Unchanged;
}
