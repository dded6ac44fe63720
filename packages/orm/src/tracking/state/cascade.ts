import { DeleteBehavior, type ForeignKeyMetadata } from '@keelson/model';
import type { PrincipalSlot } from '../../mapping/entity-layout';
import type { TrackedEntity } from './tracked-entity';

/** Whether tracked dependents are deleted with their principal, and as orphans where they need one. */
export function cascades({ deleteBehavior, isOwnership }: ForeignKeyMetadata): boolean {
  return isOwnership || deleteBehavior === DeleteBehavior.Cascade || deleteBehavior === DeleteBehavior.ClientCascade;
}

/** Whether the entry's foreign key must let go of a principal that will be gone. */
export function losesPrincipal(entry: TrackedEntity, link: PrincipalSlot): boolean {
  const principal = entry.principalIn(link);
  if (principal === undefined || !principal.isLeaving) return false;
  return principal.isNew || link.foreignKey.deleteBehavior !== DeleteBehavior.ClientNoAction;
}

function isOrphan(entry: TrackedEntity): boolean {
  return entry.severed?.some((link) => cascades(link.foreignKey)) ?? false;
}

/** Works out, from nothing, which entries go with those that were removed. So undoing a removal spares them again. */
export function markDoomed(entries: readonly TrackedEntity[]): void {
  const leaving: TrackedEntity[] = [];
  for (let at = 0; at < entries.length; at++) {
    const entry = entries[at] as TrackedEntity;
    entry.isDoomed = isOrphan(entry);
    if (entry.isLeaving) leaving.push(entry);
  }
  for (const principal of leaving) {
    for (const side of principal.layout.dependents) {
      if (!cascades(side.foreignKey)) continue;
      for (const dependent of principal.relatedIn(side) ?? []) {
        if (dependent.isLeaving) continue;
        dependent.isDoomed = true;
        leaving.push(dependent);
      }
    }
  }
}

/** The same answer for one entry, from its principals alone. */
export function isDoomedNow(entry: TrackedEntity): boolean {
  const chain = new Set([entry]);
  for (const each of chain) {
    if (isOrphan(each) || (each !== entry && each.isRemoved)) return true;
    for (const link of each.layout.principals) {
      const principal = each.principalIn(link);
      if (principal !== undefined && cascades(link.foreignKey)) chain.add(principal);
    }
  }
  return false;
}
