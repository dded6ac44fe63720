import type { EntityType } from '@keelson/model';
import { type EntityReader, positionsOf } from '../../mapping/entity-reader';
import { EntityState } from '../../tracking/entity-state';
import { stateOf } from '../../tracking/modifications';
import { resetTo } from '../../tracking/stored-values';

/**
 * A tracked entity normally keeps its values when its row is read again. Under a lock that would be the very lost
 * update that the lock is there to prevent, so one without changes of its own takes the row's.
 */
export function refreshingReader(read: EntityReader, type: EntityType, offset: number): EntityReader {
  const positionOf = positionsOf(type, offset);
  return (row, state) => {
    const entity = read(row, state);
    const entry = entity && state?.entryOf(entity);
    if (!state || !entry || !type.concreteTypes.includes(entry.layout.type)) return entity;
    let isStale = false;
    const snapshots = entry.layout.columns.map((column) => {
      const text = row[positionOf(column.property)] ?? null;
      const value = column.decode(text);
      isStale ||= !column.matches(value, entry.slots);
      return column.snapshotOf(value, text);
    });
    if (!isStale) return entity;
    state.detectChangesOf(entry);
    if (stateOf(entry) === EntityState.Unchanged) resetTo(state, entry, snapshots);
    return entity;
  };
}
