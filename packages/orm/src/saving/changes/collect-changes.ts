import { TrackingError } from '../../errors/tracking-error';
import type { EntityLayout } from '../../mapping/entity-layout';
import { assertWritable, describeKey, duplicateKeyError } from '../../mapping/entity-types';
import { mayBeModified } from '../../tracking/state/modifications';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import type { Tracker } from '../../tracking/state/tracker';
import type { Change } from './change';
import { ChangeList } from './change-list';
import { describeDelete, describeInsert, describeUpdate } from './describe-change';
import { Validator } from './validator';

/** All that one save does. */
export interface ChangeSet {
  readonly changes: ChangeList;
  /** Added and removed again: they have no rows, and are only forgotten. */
  readonly discarded: readonly TrackedEntity[];
}

/** Detects and validates the changes. It sends no SQL. */
export function collectChanges(tracker: Tracker): ChangeSet {
  tracker.detectChanges();
  const validator = new Validator();
  const changes = new ChangeList();
  const discarded: TrackedEntity[] = [];
  const owned = new Set<object>();
  let writable: EntityLayout | undefined;
  const hiding: Change[] = [];
  const { entries } = tracker;
  for (let at = 0; at < entries.length; at++) {
    const entry = entries[at] as TrackedEntity;
    const { layout, isNew } = entry;
    let change: Change | undefined;
    if (entry.isLeaving) {
      if (isNew) discarded.push(entry);
      else change = describeDelete(entry, validator);
    } else {
      if (layout.type.ownership !== undefined) refuseSharing(entry, owned);
      if (layout.optionalOwnedValues.length > 0) validator.checkOptionalOwned(entry);
      if (layout.requiredDependents.length > 0) validator.checkRequiredDependents(entry);
      if (isNew) change = describeInsert(entry, validator);
      else if (mayBeModified(entry)) change = describeUpdate(entry, validator);
    }
    if (change === undefined) continue;
    if (layout !== writable) assertWritable(layout.type);
    writable = layout;
    changes.add(change);
    if (isNew && tracker.identities.hides(entry)) hiding.push(change);
  }
  validator.throwIfFailed();
  for (const change of hiding) findReplaced(change, changes, tracker);
  return { changes, discarded };
}

function findReplaced(change: Change, changes: ChangeList, tracker: Tracker): void {
  for (const other of tracker.identities.hiddenBy(change.entry)) {
    if (!other.isLeaving) throw duplicateKeyError(other.layout.type);
    if (!other.isNew) change.replaces = changes.of(other);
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
