import type { Property } from '@keelson/model';
import { type CellRow, codecFor } from '@keelson/postgres';
import { accessOf, type Fields } from '../../mapping/member-access';
import type { EntityValue } from '../relational/values';
import type { RowLayout, Run } from './row-layout';

/** Selects a deferred member, and makes the function that gives it to its entity. */
export function deferredLoader(
  owner: EntityValue,
  property: Property,
  layout: RowLayout,
  isTracked: boolean,
): (entity: object, row: CellRow, run: Run) => void {
  const codec = codecFor(property);
  const position = layout.append(owner.column(property), codec.castType);
  const declaringClass = property.declaringType.class;
  return (entity, row, { tracker }) => {
    if (!declaringClass || !(entity instanceof declaringClass)) return;
    const entry = isTracked ? tracker?.entryOfKind(entity, property.declaringType) : undefined;
    const column = entry?.layout.column(property);
    // As for any member, a tracked entity keeps the value that it has.
    if (column && entry?.get(column) !== undefined) return;
    if (column && entry?.slots[column.index] !== undefined) return;
    const text = (row[position] ?? null) as string | null;
    (entity as Fields)[accessOf(property).materialize] = text === null ? property.emptyValue : codec.decode(text);
    if (column) entry?.putSlot(column.index, text === null ? null : column.snapshotOf(entry.get(column), text));
  };
}
