import type { EntityType, ForeignKeyMetadata, Property } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import { stampsOf, timeFor } from '../../mapping/stamps';
import type { ContextServices } from '../../services/context-services';
import { cascades } from '../../tracking/state/cascade';
import type { QueryDefinition } from '../definition/query-definition';
import { writeBulk } from '../execution/bulk';
import { scalarShape } from '../expressions/expression-shape';
import { createNode } from '../expressions/nodes';
import { columnOf, type RowTexts, readTexts, rowsOf, where, whereAmong } from './keyed-rows';

/** Rows that have been deleted softly, at a time, or have been restored from a deletion whose time has that text. */
export interface Transition {
  readonly type: EntityType;
  readonly keys: readonly RowTexts[];
  readonly change: { readonly deletedAt: Date } | { readonly restoredFrom: string };
}

/** One row's time of deletion: its text before a write, and its value after. */
export interface DeletionChange {
  readonly type: EntityType;
  readonly key: RowTexts;
  readonly before: string | null;
  readonly after: Date | null;
}

/** Gathers the rows that were deleted together, and those that were restored from one deletion. */
export function transitionsOf(rows: readonly DeletionChange[]): Transition[] {
  const byType = new Map<EntityType, Map<unknown, Transition & { keys: RowTexts[] }>>();
  for (const { type, key, before, after } of rows) {
    if ((before === null) === (after === null)) continue;
    const groups = byType.get(type) ?? new Map();
    const name = before ?? after?.getTime();
    const group = groups.get(name) ?? {
      type,
      keys: [],
      change: after ? { deletedAt: after } : { restoredFrom: before },
    };
    group.keys.push(key);
    byType.set(type, groups.set(name, group));
  }
  return [...byType.values()].flatMap((groups) => [...groups.values()]);
}

function cascadesFrom(type: EntityType): ForeignKeyMetadata[] {
  const all = new Set([type, ...type.concreteTypes].flatMap((each) => each.referencingForeignKeys));
  return [...all].filter((foreignKey) => !foreignKey.isOwnership && cascades(foreignKey));
}

/** Whether a row that is not deleted would be an orphan under a deleted principal. */
export function needsLivePrincipal(foreignKey: ForeignKeyMetadata): boolean {
  return (
    cascades(foreignKey) && !!stampsOf(foreignKey.dependent).deletedAt && !!stampsOf(foreignKey.principal).deletedAt
  );
}

/** Whether a cascade from the type reaches one whose deletes are soft, perhaps through others whose rows stay. */
export function hasSoftDependents(type: EntityType): boolean {
  const reached = new Set([type]);
  for (const each of reached) {
    for (const { dependent } of cascadesFrom(each)) {
      if (stampsOf(dependent).deletedAt) return true;
      reached.add(dependent);
    }
  }
  return false;
}

export function whereNotDeleted(rows: QueryDefinition, deletedAt: Property): QueryDefinition {
  return where(rows, (row) => createNode('isNull', [columnOf(row, deletedAt)], scalarShape));
}

/**
 * Does the same to all that depends on the rows, level by level. A delete passes by what was deleted before, and a
 * restore takes only what has the same time, so it undoes just one delete. Like the database's own cascades, it pays
 * no heed to query filters.
 */
export async function followCascades(
  services: ContextServices,
  { type: start, keys: startKeys, change }: Transition,
  options: OperationOptions | undefined,
): Promise<void> {
  const all = (type: EntityType): QueryDefinition => rowsOf(services, type, 'all');
  const levels = [{ type: start, keys: startKeys }];
  const passed = new Set<string>();
  for (const { type, keys } of levels) {
    for (const { principal, principalKey, dependent, properties } of cascadesFrom(type)) {
      const { deletedAt, updatedAt } = stampsOf(dependent);
      const goesOn = hasSoftDependents(dependent);
      if (!deletedAt && !goesOn) continue;
      const targets = principalKey.isPrimary
        ? keys
        : await readTexts(whereAmong(all(principal), keyOf(type), keys), principalKey.properties, options);
      let rows = whereAmong(all(dependent), properties, targets);
      if (deletedAt) {
        rows =
          'deletedAt' in change
            ? whereNotDeleted(rows, deletedAt)
            : whereAmong(rows, [deletedAt], [[change.restoredFrom]]);
      }
      if (goesOn) {
        const found = await readTexts(rows, keyOf(dependent), options);
        // Rows that get no stamp would be met again and again in a cycle.
        const fresh = deletedAt
          ? found
          : found.filter((key) => passed.size < passed.add(JSON.stringify([dependent.name, key])).size);
        if (fresh.length === 0) continue;
        levels.push({ type: dependent, keys: fresh });
      }
      if (!deletedAt) continue;
      const stamps = { [deletedAt.name]: 'deletedAt' in change ? change.deletedAt : null };
      if (updatedAt) stamps[updatedAt.name] = timeFor(updatedAt, Date.now());
      await writeBulk(rows, 'executeUpdate', stamps, options);
    }
  }
}

export function keyOf({ primaryKey }: EntityType): readonly Property[] {
  return primaryKey?.properties ?? [];
}
