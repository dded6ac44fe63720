import type { EntityMember } from '@keelson/model';
import { isItems, listOf } from '../../mapping/collection-values';
import { readMember } from '../../mapping/member-access';
import type { RelatedSlot } from '../../mapping/slots';
import type { TrackedEntity } from '../state/tracked-entity';
import { replaceItems } from './collections';
import { sideOf } from './link-editor';

/** Has an entry stand for another instance, and puts that wherever a tracked entity holds the old one. */
export function swapInstance(entry: TrackedEntity, entity: object): void {
  const old = entry.entity;
  const swapIn = (holder: TrackedEntity, member: EntityMember | undefined, side?: RelatedSlot): void => {
    const value = member && readMember(holder.entity, member);
    if (member && value === old) holder.write(member, entity);
    const items = isItems(value) ? listOf(value) : [];
    const at = items.indexOf(old);
    if (side && at >= 0) replaceItems(holder, side, items.with(at, entity));
  };
  entry.tracker.reassign(entry, entity);
  for (const link of entry.layout.principals) {
    const principal = entry.principalIn(link);
    if (principal !== undefined) swapIn(principal, sideOf(principal, link).navigation, sideOf(principal, link));
  }
  for (const side of entry.layout.dependents) {
    for (const dependent of entry.relatedIn(side) ?? []) swapIn(dependent, side.foreignKey.toPrincipal);
  }
  for (const { foreignKey } of entry.layout.dependents) {
    for (const join of entry.dependentsBy(foreignKey)) {
      for (const skip of join.layout.joins) {
        const owner = skip.targetForeignKey === foreignKey ? join.principalBy(skip.foreignKey) : undefined;
        if (owner !== undefined) swapIn(owner, skip, owner.layout.skipSlot(skip));
      }
    }
  }
}
