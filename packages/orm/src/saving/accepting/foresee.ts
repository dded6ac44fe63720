import type { Member } from '@keelson/model';
import { isItems } from '../../mapping/collection-values';
import type { Column } from '../../mapping/column';
import { readMember, writabilityOf } from '../../mapping/member-access';
import type { RelatedSlot } from '../../mapping/slots';
import { sideOf } from '../../tracking/linking/link-editor';
import { frozenError } from '../../tracking/state/member-writes';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import type { Change } from '../changes/change';

/**
 * Looks at each member that accepting the changes will set, since nothing may throw after the commit. It refuses one
 * that cannot be set, and says whether any has a setter: only running that can show whether it throws.
 */
export function runsSetters(changes: readonly Change[], discarded: readonly TrackedEntity[]): boolean {
  let hasSetter = false;
  const check = (entry: TrackedEntity, member: Member): void => {
    const writability = writabilityOf(entry.entity, member);
    if (writability === 'frozen') throw frozenError(member);
    hasSetter ||= writability === 'setter';
  };
  for (const change of changes) {
    const { entry, kind } = change;
    if (kind === 'delete') checkNeighbours(entry, check);
    if (kind === 'delete' && !entry.keepsRow) continue;
    for (const column of entry.layout.columns) if (getsValue(change, column)) check(entry, column.property);
  }
  for (const entry of discarded) checkNeighbours(entry, check);
  return hasSetter;
}

function getsValue(change: Change, column: Column): boolean {
  const { entry, kind, texts, awaited } = change;
  const { index, property } = column;
  if (column.shadowSlot >= 0) return false;
  const result = change.resultFor(column);
  if (result) return result.value !== entry.get(column);
  if (column.isReadOnly || property.valueGenerated === 'onAddOrUpdate') return true;
  if (kind === 'insert' && texts[index] === undefined) return true;
  return column.isForeignKey && (awaited?.some(({ columns }) => columns.includes(column)) ?? false);
}

/** An entity that goes is taken out of the navigations of those that stay. */
function checkNeighbours(entry: TrackedEntity, check: (entry: TrackedEntity, member: Member) => void): void {
  const checkSide = (owner: TrackedEntity | undefined, { navigation }: RelatedSlot): void => {
    const held = owner && navigation && !owner.isLeaving ? readMember(owner.entity, navigation) : undefined;
    const isEditedInPlace =
      isItems(held) &&
      Object.isExtensible(held) &&
      held === readMember((owner as TrackedEntity).entity, navigation as Member);
    if (held && !isEditedInPlace) check(owner as TrackedEntity, navigation as Member);
  };
  for (const link of entry.layout.principals) {
    const principal = entry.principalIn(link);
    if (principal !== undefined) checkSide(principal, sideOf(principal, link));
  }
  for (const skip of entry.layout.joins) {
    const owner = entry.principalBy(skip.foreignKey);
    if (owner !== undefined) checkSide(owner, owner.layout.skipSlot(skip));
  }
  for (const side of entry.layout.dependents) {
    const reference = side.foreignKey.toPrincipal;
    for (const dependent of (reference && entry.relatedIn(side)) ?? []) {
      if (!dependent.isLeaving) check(dependent, reference as Member);
    }
  }
}
