import type { Property } from '@keelson/model';
import { isAbsent } from '../../mapping/member-access';
import { timeFor } from '../../mapping/stamps';
import { snapshotIfStorable } from '../../tracking/state/snapshots';
import type { Change } from './change';

// The times are results of the change, like generated values, so the entity gets them only if the save succeeds.

export function stampInsert(change: Change): void {
  const { entry } = change;
  const { createdAt, updatedAt } = entry.layout.stamps;
  const now = Date.now();
  for (const property of [createdAt, updatedAt]) {
    if (property && isAbsent(entry.get(entry.layout.column(property)))) stamp(change, property, timeFor(property, now));
  }
}

/** Moves the time of the last update, whatever the entity holds. */
export function stampUpdate(change: Change): void {
  const { layout, slots, isNew } = change.entry;
  const { updatedAt } = layout.stamps;
  if (updatedAt === undefined) return;
  const column = layout.column(updatedAt);
  const last = updatedAt.isConcurrencyToken && !isNew ? (column.valueFrom(slots[column.index]) as Date | null) : null;
  stamp(change, updatedAt, timeFor(updatedAt, Date.now(), last));
}

export function stampDelete(change: Change, deletedAt: Property, time: Date): void {
  stamp(change, deletedAt, time);
  stampUpdate(change);
}

function stamp(change: Change, property: Property, time: Date): void {
  const column = change.entry.layout.column(property);
  change.snapshots[column.index] = snapshotIfStorable(column, change.entry.get(column));
  change.receive(column, column.codec.encode(time));
}
