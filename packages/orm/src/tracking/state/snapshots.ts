import type { Column } from '../../mapping/column';
import { TOUCH, type TrackedEntity } from './tracked-entity';

/** Takes the values, by default the current ones, as what is stored, on the user's word. */
export function takeAsStored(
  entry: TrackedEntity,
  values: readonly unknown[] = entry.layout.readValues(entry.entity, entry.slots),
): void {
  for (const column of entry.layout.columns) entry.putSlot(column.index, column.snapshotOf(values[column.index]));
  entry.mark('isNew', false);
  entry.mark('isGiven', true);
  entry.tracker.spellings.doubt(entry, entry.layout.primaryKey);
}

/** Snapshots of the current values. One that cannot be stored is remembered as absent. */
export function snapshotsOf(entry: TrackedEntity): unknown[] {
  return entry.layout.columns.map((column) =>
    !entry.isNew && entry.isAsStored(column)
      ? entry.slots[column.index]
      : snapshotIfStorable(column, entry.get(column)),
  );
}

export function snapshotIfStorable(column: Column, value: unknown): unknown {
  try {
    return column.snapshotOf(value);
  } catch {
    return undefined;
  }
}

/** Has the next save write every column whose value is known. */
export function forceAll(entry: TrackedEntity): void {
  const { columns, type } = entry.layout;
  const isKnown = (column: Column): boolean =>
    entry.get(column) !== undefined ||
    (column.shadowSlot < 0 && !column.hasStoreDefault && !column.property.isDeferred);
  const isWritable = ({ isKey, property }: Column): boolean =>
    !isKey &&
    property.stamp === undefined &&
    property !== type.discriminator &&
    property.valueGenerated !== 'onAddOrUpdate' &&
    property.identity !== 'always';
  const known = columns.filter((column) => isWritable(column) && isKnown(column));
  entry.mark('forced', new Set([...(entry.forced ?? []), ...known]));
}

/** Gives a column no value. Where what is stored is not known, that is written even if it looks like no change. */
export function clearColumn(entry: TrackedEntity, column: Column): void {
  const isUnknown = entry.isGiven && entry.slots[column.index] === undefined;
  if (isUnknown) entry.mark('forced', new Set([...(entry.forced ?? []), column]));
  // Of a shadow, `undefined` says "not known".
  entry.set(column, column.shadowSlot < 0 ? column.property.emptyValue : null);
}

/** Whether writing the row moves or checks anything by which others could notice. */
export function hasVersion({ layout }: TrackedEntity): boolean {
  return layout.type.properties.some(
    ({ isConcurrencyToken, stamp }) => stamp === 'updatedAt' || (isConcurrencyToken && stamp !== 'deletedAt'),
  );
}

/** Has the next save update the row, though no member may have changed. */
export function touch(entry: TrackedEntity): void {
  if (!entry.isNew) entry.mark('forced', new Set([...(entry.forced ?? []), TOUCH]));
}
