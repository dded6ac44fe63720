import { DeleteBehavior, type ForeignKeyMetadata } from '@keelson/model';
import type { PrincipalSlot } from '../../mapping/slots';
import type { TrackedEntity } from './tracked-entity';

/** Whether tracked dependents are deleted with their principal, and as orphans where they need one. */
export function cascades({ deleteBehavior, isOwnership }: ForeignKeyMetadata): boolean {
  return isOwnership || deleteBehavior === DeleteBehavior.Cascade || deleteBehavior === DeleteBehavior.ClientCascade;
}

/** Whether the entry's foreign key must let go of a principal that will be gone. */
export function losesPrincipal(entry: TrackedEntity, link: PrincipalSlot): boolean {
  const principal = entry.principalIn(link);
  if (principal === undefined || !principal.isLeaving || principal.keepsRow || !dependsOn(entry, link, principal))
    return false;
  return principal.isNew || link.foreignKey.deleteBehavior !== DeleteBehavior.ClientNoAction;
}

/** A new entity may have the key of a row that is not tracked. Dropping it takes nothing from that row's dependents. */
function dependsOn(entry: TrackedEntity, link: PrincipalSlot, principal: TrackedEntity): boolean {
  if (!principal.isNew || entry.isNew || entry.tracker.identities.hides(principal)) return true;
  return principal.awaitsKey(link) || !link.columns.every((column) => entry.isAsStored(column));
}

/** An owned value that lacks a required reference is invalid. It does not take its owner with it. */
function isOrphan({ severed, layout }: TrackedEntity): boolean {
  if (severed === undefined) return false;
  return severed.some(
    ({ foreignKey }) =>
      foreignKey.isOwnership ||
      (cascades(foreignKey) && layout.type.ownership === undefined && foreignKey.toPrincipal?.holder === undefined),
  );
}

/** Works out, from nothing, which entries go with those that were removed. So undoing a removal spares them again. */
export function markDoomed(entries: readonly TrackedEntity[]): void {
  if (!entries.some((entry) => entry.isLeaving || entry.keepsRow || entry.severed !== undefined)) return;
  const leaving = new Set(entries.filter((entry) => entry.isRemoved || isOrphan(entry)));
  followCascades(leaving);
  const losingRows = rowsLostAmong(leaving);
  for (const entry of entries) {
    const isDoomed = leaving.size > 0 && (entry.isRemoved ? isOrphan(entry) : leaving.has(entry));
    if (isDoomed !== entry.isDoomed) entry.mark('isDoomed', isDoomed);
    const keepsRow = losingRows !== leaving && leaving.has(entry) && !losingRows.has(entry) && !entry.isNew;
    if (keepsRow !== entry.keepsRow) entry.mark('keepsRow', keepsRow);
  }
}

function followCascades(leaving: Set<TrackedEntity>): Set<TrackedEntity> {
  for (const principal of leaving) {
    for (const side of principal.layout.dependents) {
      if (!cascades(side.foreignKey)) continue;
      for (const dependent of principal.relatedIn(side) ?? []) {
        if (dependsOn(dependent, dependent.layout.principalSlot(side.foreignKey), principal)) leaving.add(dependent);
      }
    }
  }
  return leaving;
}

/** A soft delete takes no row, its own or a dependent's. Any other takes all that it cascades to. */
function rowsLostAmong(leaving: Set<TrackedEntity>): Set<TrackedEntity> {
  const isSoft = ({ layout }: TrackedEntity): boolean => layout.stamps.deletedAt !== undefined;
  const all = [...leaving];
  if (!all.some(isSoft)) return leaving;
  return followCascades(new Set(all.filter((entry) => !isSoft(entry) && (entry.isRemoved || isOrphan(entry)))));
}

/** The same answer for one entry, from its principals alone. */
export function isDoomedNow(entry: TrackedEntity): boolean {
  const chain = new Set([entry]);
  for (const each of chain) {
    if (isOrphan(each) || (each !== entry && each.isRemoved)) return true;
    for (const link of each.layout.principals) {
      const principal = each.principalIn(link);
      if (principal && cascades(link.foreignKey) && dependsOn(each, link, principal)) chain.add(principal);
    }
  }
  return false;
}
