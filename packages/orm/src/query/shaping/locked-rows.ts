import type { Property } from '@keelson/model';
import { familyOf } from '../expressions/expression-shape';
import type { Navigation } from '../expressions/nodes';
import type { Relation } from '../relational/relation';
import { pairwiseEqual } from '../relational/sql';
import type { EntityValue, View } from '../relational/values';
import { entityOf, openEntities } from '../translation/entity-source';
import { splitCollection } from './collection-shaper';
import type { RowLayout, Shaper } from './row-layout';

/** Whether a statement would read more for the entity than the rows that it locks. */
export function isSpread({ type, includes }: EntityValue, layout: RowLayout): boolean {
  const isInSameRow = (each: Navigation | Property): boolean =>
    each.memberKind !== 'property' &&
    (!layout.splitsOff(true) || (each.memberKind === 'navigation' && !each.isCollection));
  const ownsTables = familyOf(type).some(({ referencingForeignKeys }) =>
    referencingForeignKeys.some((key) => key.isOwnership),
  );
  const hasDerivedTables = type.mappingStrategy === 'tpt' && type.derivedTypes.length > 0;
  return type.primaryKey !== undefined && (ownsTables || hasDerivedTables || [...includes.keys()].some(isInSameRow));
}

/**
 * A statement that waited for a lock sees the locked row as it is now, but every other table as it was before the
 * wait. So it gives only the key, and a second statement reads the entity.
 */
export function readAgain(entity: EntityValue, layout: RowLayout, isTracking: boolean): Shaper {
  const { translation } = entity.home;
  const key = entity.type.primaryKey?.properties as readonly Property[];
  const open = (view: View): Relation => {
    // The filters have had their say, and a row that they let through is locked.
    translation.filtering.add(entity.type.rootType);
    const relation = openEntities(translation, entity.type);
    translation.filtering.delete(entity.type.rootType);
    relation.conditions.unshift(...pairwiseEqual(key.map(entityOf(relation).column), key.map(view(entity).column)));
    relation.element = { ...entityOf(relation), includes: entity.includes, isForOwner: true };
    return relation;
  };
  const shape = splitCollection({ translation, open, isIncluded: true, isTracking }, layout);
  return (row, run) => shape(row, run)[0] ?? null;
}
