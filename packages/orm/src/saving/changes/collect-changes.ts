import { TrackingError } from '../../errors/tracking-error';
import type { EntityLayout } from '../../mapping/entity-layout';
import { assertWritable, describeKey, duplicateKeyError } from '../../mapping/entity-types';
import { isAbsent } from '../../mapping/member-access';
import { deletionTime } from '../../mapping/stamps';
import { assertOnlyInstance } from '../../tracking/detection/detached-graphs';
import { hasChangedParts, hasChangedPartsIn, mayBeModified } from '../../tracking/state/modifications';
import { isKeyless, lostPartsIn, ownerOf, replaceParts } from '../../tracking/state/owned-parts';
import { hasVersion } from '../../tracking/state/snapshots';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import type { Tracker } from '../../tracking/state/tracker';
import type { Change } from './change';
import { ChangeList } from './change-list';
import { describeDelete, describeInsert, describeUpdate } from './describe-change';
import { stampDelete } from './stamp-change';
import { Validator } from './validator';

/** All that one save does. */
export interface ChangeSet {
  readonly changes: ChangeList;
  /** Those that leave with no statement of their own, and are only forgotten. */
  readonly discarded: readonly TrackedEntity[];
}

/** Describes and validates the changes that detection has found. It sends no SQL. */
export function collectChanges(tracker: Tracker): ChangeSet {
  const validator = new Validator();
  const changes = new ChangeList();
  const discarded: TrackedEntity[] = [];
  const owned = new Set<object>();
  let writable: EntityLayout | undefined;
  let deletedAt: Date | undefined;
  const hiding: Change[] = [];
  const { entries } = tracker;
  for (const entry of entries) if (entry.isGiven && !entry.isLeaving) replaceKeylessParts(entry);
  for (const entry of entries) {
    const { layout, isNew } = entry;
    let change: Change | undefined;
    if (entry.isLeaving) {
      if (isNew || goesWithOwner(entry) || staysAsStored(entry)) discarded.push(entry);
      else change = describeDelete(entry, validator);
      if (change && entry.keepsRow && layout.stamps.deletedAt) {
        deletedAt ??= deletionTime();
        stampDelete(change, layout.stamps.deletedAt, deletedAt);
      }
    } else {
      if (layout.type.ownership !== undefined) refuseSharing(entry, owned);
      if (layout.optionalOwnedValues.length > 0) validator.checkOptionalOwned(entry);
      if (layout.requiredDependents.length > 0) validator.checkRequiredDependents(entry);
      const isTouched = !isNew && guardsChangedParts(entry);
      if (isNew) change = describeInsert(entry, validator);
      else if (isTouched || mayBeModified(entry)) change = describeUpdate(entry, validator, isTouched);
    }
    if (change === undefined) continue;
    if (layout !== writable) assertWritable(layout.type);
    writable = layout;
    changes.add(change);
    if (isNew && tracker.identities.hides(entry)) hiding.push(change);
    if (entry.isGiven && layout.primaryKey.mayBeRespelled) assertOnlyInstance(entry);
  }
  validator.throwIfFailed();
  for (const change of hiding) findReplaced(change, changes, tracker);
  return { changes, discarded };
}

/** A version is that of the entity's owned values too, in whichever table they are. */
function guardsChangedParts(owner: TrackedEntity): boolean {
  const { ownedSides, stamps } = owner.layout;
  return ownedSides.length > 0 && (hasVersion(owner) || stamps.deletedAt !== undefined) && hasChangedParts(owner);
}

/** A soft delete writes nothing to a row that cannot be marked, or that is marked already. */
function staysAsStored({ keepsRow, layout, slots }: TrackedEntity): boolean {
  const { deletedAt } = layout.stamps;
  return keepsRow && (deletedAt === undefined || !isAbsent(slots[layout.column(deletedAt).index]));
}

/** Where the rows of parts cannot be told apart, a change to one writes them all anew, as it would in a JSON column. */
function replaceKeylessParts(owner: TrackedEntity): void {
  for (const side of owner.isNew ? [] : owner.layout.ownedSides) {
    const parts = [...(owner.relatedIn(side) ?? []), ...lostPartsIn(owner, side)];
    if (parts.some(isKeyless) && hasChangedPartsIn(owner, side)) replaceParts(owner, side);
  }
}

/** The parts of an owner that was not read are deleted with it by the owner's key, whatever is stored. */
function goesWithOwner(part: TrackedEntity): boolean {
  if (part.layout.type.ownership === undefined) return false;
  const owner = ownerOf(part);
  return owner === undefined ? isKeyless(part) : owner.isLeaving && owner.isGiven;
}

function findReplaced(change: Change, changes: ChangeList, tracker: Tracker): void {
  for (const other of tracker.identities.hiddenBy(change.entry)) {
    if (!other.isLeaving) throw duplicateKeyError(other.layout.type);
    change.replaces = changes.of(other) ?? change.replaces;
  }
}

/** Owners may share an instance, unless it has a member for its row's key: that cannot hold two values. */
function refuseSharing({ entity, layout }: TrackedEntity, seen: Set<object>): void {
  const { type, primaryKey, principals } = layout;
  const columns = [
    ...primaryKey.columns,
    ...principals.flatMap((link) => (link.foreignKey.isOwnership ? link.columns : [])),
  ];
  const properties = columns
    .filter(
      (column) =>
        column.shadowSlot < 0 && (column.hasStoreDefault || type.ownership?.properties.includes(column.property)),
    )
    .map(({ property }) => property);
  if (properties.length === 0) return;
  if (seen.has(entity)) {
    throw new TrackingError(
      `One ${type.name} is owned twice, but ${describeKey({ properties: [...new Set(properties)] })} can only ` +
        'belong to one row. Give each owner a copy.',
    );
  }
  seen.add(entity);
}
