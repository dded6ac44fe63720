import type { Column } from '../../mapping/column';
import type { EntityLayout } from '../../mapping/entity-layout';

/**
 * The columns that a stored row takes over, given those that the user gave or named. It keeps the time of its creation
 * unless that is named, gets that of this update, and is no longer deleted unless the user says so.
 */
export function withStamps(layout: EntityLayout, wanted: readonly Column[], isNamed: boolean): readonly Column[] {
  const { createdAt, updatedAt, deletedAt } = layout.stamps;
  const kept = wanted.filter(({ property }) => isNamed || property !== createdAt);
  return [...new Set([...kept, ...[updatedAt, deletedAt].flatMap((each) => (each ? layout.column(each) : []))])];
}
