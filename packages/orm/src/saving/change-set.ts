import type { EntityLayout } from '../mapping/entity-layout';
import { assertWritable, describeKey, duplicateKeyError } from '../tracking/entity-types';
import type { Entry } from '../tracking/entry';
import { mayBeModified } from '../tracking/modifications';
import type { StateManager } from '../tracking/state-manager';
import { TrackingError } from '../tracking/tracking-error';
import type { Change } from './change';
import { ChangeList } from './change-list';
import { describeDelete, describeInsert, describeUpdate } from './describe-change';
import { Validator } from './validator';

/** All that one save does. */
export interface ChangeSet {
  readonly changes: ChangeList;
  /** Added and removed again: they have no rows, and are only forgotten. */
  readonly discarded: readonly Entry[];
}

/** Detects and validates the changes. It sends no SQL. */
export function collectChanges(state: StateManager): ChangeSet {
  state.detectChanges();
  const validator = new Validator();
  const changes = new ChangeList();
  const discarded: Entry[] = [];
  const owned = new Set<object>();
  let writable: EntityLayout | undefined;
  const hiding: Change[] = [];
  const { entries } = state;
  for (let at = 0; at < entries.length; at++) {
    const entry = entries[at] as Entry;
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
    if (isNew && state.identities.hides(entry)) hiding.push(change);
  }
  validator.throwIfFailed();
  for (const change of hiding) findReplaced(change, changes, state);
  return { changes, discarded };
}

function findReplaced(change: Change, changes: ChangeList, state: StateManager): void {
  for (const other of state.identities.hiddenBy(change.entry)) {
    if (!other.isLeaving) throw duplicateKeyError(other.layout.type);
    if (!other.isNew) change.replaces = changes.of(other);
  }
}

/** Owners may share an instance, unless it has a member for its row's key: that cannot hold two values. */
function refuseSharing({ entity, layout }: Entry, seen: Set<object>): void {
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
