import type { EntityType } from '@keelson/model';
import { resetTo } from '../../inspection/stored-values';
import { type EntityReader, positionsOf } from '../../mapping/entity-reader';
import { EntityState } from '../../tracking/state/entity-state';
import { stateOf } from '../../tracking/state/modifications';

/**
 * A tracked entity normally keeps its values when its row is read again. Under a lock that would be the very lost
 * update that the lock is there to prevent, so one without changes of its own takes the row's.
 */
export function refreshingReader(read: EntityReader, type: EntityType, offset: number): EntityReader {
  const positionOf = positionsOf(type, offset);
  return (row, tracker) => {
    const entity = read(row, tracker);
    const entry = entity && tracker?.entryOf(entity);
    if (!tracker || !entry || !type.concreteTypes.includes(entry.layout.type)) return entity;
    let isStale = false;
    const snapshots = entry.layout.columns.map((column) => {
      const text = row[positionOf(column.property)] ?? null;
      const value = column.decode(text);
      isStale ||= !column.matches(value, entry.slots);
      return column.snapshotOf(value, text);
    });
    if (!isStale) return entity;
    tracker.detectChangesOf(entry);
    if (stateOf(entry) === EntityState.Unchanged) resetTo(tracker, entry, snapshots);
    return entity;
  };
}
