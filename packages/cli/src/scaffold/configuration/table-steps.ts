import { type Deferral, DeleteBehavior } from '@keelson/model';
import { type ForeignKeySchema, type IndexSchema, nameKey } from '@keelson/schema';
import { columnsOf, membersFor, type Plan, type PlannedEntity, sameList } from '../plan/plan';
import { pick } from './assemble';
import { nameArguments } from './database-objects';
import { objectCalls } from './object-calls';
import type { Settings } from './settings';
import { configurable, type Step } from './step';

const BEHAVIORS = {
  cascade: DeleteBehavior.Cascade,
  restrict: DeleteBehavior.Restrict,
  'set null': DeleteBehavior.SetNull,
} as const;

/** Spells out the views, and the keys without which there would be no model to try. */
export function declareKeys(plan: Plan, settings: Settings): void {
  for (const planned of plan.classes) {
    const { table } = planned;
    const { primaryKey } = table;
    const view = planned.objects.find(({ declaration }) => declaration.declares === 'view');
    const [method, ...parameters] = (view && objectCalls(view, table)[0]) ?? ['toView', ...nameArguments(table)];
    if (planned.isView) settings.add(planned, method, ...parameters);
    if (table.isSql) settings.add(planned, 'excludeFromMigrations');
    for (const key of [...table.alternateKeys, ...table.uniqueConstraints]) settings.declare(key);
    for (const key of table.uniqueConstraints) {
      if (key.nullsNotDistinct) settings.add(key, 'areNullsDistinct', false);
      if (key.deferrable) settings.add(key, 'isDeferrable', ...deferralArguments(key.deferrable));
    }
    for (const key of [primaryKey ?? [], table.alternateKeys, table.foreignKeys].flat()) {
      if (table.unbuilt.has(key) && !table.isSql) settings.add(key, 'excludeFromMigrations');
    }
    if (primaryKey === undefined) {
      settings.add(planned, 'hasNoKey');
      continue;
    }
    const members = membersFor(planned, primaryKey.columns).join().toLowerCase();
    if (members !== 'id' && members !== `${planned.name.toLowerCase()}id`) settings.declare(primaryKey);
  }
}

function deferralArguments(initially: Deferral): string[] {
  return initially === 'deferred' ? [initially] : [];
}

export const matchKeys: Step = (plan, trial, settings) => {
  for (const entity of configurable(plan, settings)) {
    const { primaryKey } = entity.table;
    const found = trial.typeOf(entity)?.primaryKey?.properties.map((property) => property.name);
    if (primaryKey && !sameList(found, membersFor(entity, primaryKey.columns))) settings.declare(primaryKey);
  }
};

export const matchTables: Step = (plan, trial, settings) => {
  for (const entity of [...plan.classes, ...plan.joins]) {
    const { comment, isSql } = entity.table;
    const found = trial.typeOf(entity)?.table;
    if (!found || nameKey(found) !== nameKey(entity.table)) {
      settings.add(entity, 'toTable', ...nameArguments(entity.table));
    }
    if (comment !== undefined && !isSql) settings.add(entity, 'hasComment', comment);
    if ('ends' in entity && settings.isDeclared(entity)) settings.declare(entity.ends);
  }
};

export const matchConstraints: Step = (plan, trial, settings) => {
  for (const entity of configurable(plan, settings)) {
    const { primaryKey, alternateKeys, uniqueConstraints, foreignKeys, unbuilt, partitionBy, isSql } = entity.table;
    const found = trial.tableOf(entity);
    // Only now are the columns named that it speaks of.
    if (partitionBy !== undefined && !isSql) settings.add(entity, 'isPartitionedBy', partitionBy);
    if (primaryKey && found?.primaryKey?.name !== primaryKey.name) settings.add(primaryKey, 'hasName', primaryKey.name);
    for (const key of [...alternateKeys, ...uniqueConstraints].filter((each) => !unbuilt.has(each))) {
      const own = found?.uniqueConstraints.find((other) => sameList(other.columns, key.columns));
      if (own?.name !== key.name) settings.add(key, 'hasName', key.name);
    }
    for (const key of foreignKeys) {
      const own = found?.foreignKeys.find((other) => isSameLink(other, key));
      if (!own || own.onDelete !== key.onDelete) {
        // The tracker would clear all of a key of which the database may clear a part.
        const isPartial = unbuilt.has(key) && key.onDelete === 'set null' && key.columns.length > 1;
        const value = key.onDelete && !isPartial ? BEHAVIORS[key.onDelete] : DeleteBehavior.NoAction;
        settings.add(key, 'onDelete', { kind: 'deleteBehavior', value });
      }
      if (own && key.onUpdate) settings.add(key, 'onUpdate', key.onUpdate);
      if (own && key.deferrable) settings.add(key, 'isDeferrable', ...deferralArguments(key.deferrable));
      if (own?.name !== key.name) settings.add(key, 'hasConstraintName', key.name);
    }
  }
};

function isSameLink(a: ForeignKeySchema, b: ForeignKeySchema): boolean {
  return (
    sameList(a.columns, b.columns) &&
    nameKey(a.principal) === nameKey(b.principal) &&
    sameList(a.principalColumns, b.principalColumns)
  );
}

/** Declares the indexes that no foreign key brings, or that differ from the one that it brings. */
export const matchIndexes: Step = (plan, trial, settings) => {
  for (const entity of configurable(plan, settings)) {
    const found = trial.tableOf(entity)?.indexes ?? [];
    for (const index of entity.table.indexes) {
      const own = found.find((other) => other.name === index.name && sameList(columnsOf(other), columnsOf(index)));
      // The name is compared a round after the index is declared, when the conventions have chosen one.
      const isKnown = settings.isDeclared(index) || found.some((other) => sameList(columnsOf(other), columnsOf(index)));
      if (own && outline(own) === outline(index)) continue;
      describeIndex(index, entity, settings);
      const hasTwin = entity.table.indexes.some(
        (other) => other !== index && sameList(columnsOf(other), columnsOf(index)),
      );
      if (!own && isKnown && !hasTwin) settings.add(index, 'hasDatabaseName', index.name);
    }
  }
};

/** A database that leaves some foreign key without an index gets none by convention. */
export const matchForeignKeyIndexes: Step = (plan, trial, settings) => {
  const isSurplus = configurable(plan, settings).some((entity) =>
    trial.tableOf(entity)?.indexes.some(({ name }) => !entity.table.indexes.some((index) => index.name === name)),
  );
  if (isSurplus) settings.add(plan, 'remove', 'foreignKeyIndex');
};

function describeIndex(index: IndexSchema, entity: PlannedEntity, settings: Settings): void {
  const descending = index.columns.map((column) => column.descending ?? false);
  const operators = index.columns.map((column) => column.operatorClass);
  settings.declare(index);
  if (index.unique) settings.add(index, 'isUnique');
  if (index.nullsNotDistinct) settings.add(index, 'areNullsDistinct', false);
  if (descending.includes(true)) settings.add(index, 'isDescending', ...(descending.includes(false) ? descending : []));
  if (index.method) settings.add(index, 'hasMethod', index.method);
  if (operators.some(Boolean)) settings.add(index, 'hasOperators', ...operators);
  if (index.include) settings.add(index, 'includeProperties', ...pick(entity, index.include));
  if (index.filter) settings.add(index, 'hasFilter', index.filter);
}

function outline({ columns, unique, nullsNotDistinct, include, filter, method }: IndexSchema): string {
  const order = columns.map(({ descending, operatorClass }) => [descending, operatorClass]);
  return JSON.stringify([order, unique, nullsNotDistinct, include, filter, method]);
}
