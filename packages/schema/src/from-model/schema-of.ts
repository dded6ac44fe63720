import type { EntityType, Model, Sequence, TableMetadata } from '@keelson/model';
import type { DatabaseSchema, QualifiedName, SequenceSchema, TableSchema } from '../database-schema';
import { compareText, qualifiedName, sortedByName } from '../names';
import { objectKey } from '../objects/kinds';
import { withoutDefaults } from '../without-defaults';
import { columnsOf, seedRowsOf, type Tenant } from './columns';
import { constraintsOf } from './constraints';
import { entityOrigins } from './origins';

/**
 * What the model asks of the database, without tables that are excluded from migrations.
 * Columns and seed rows keep the model's order; every other list is sorted by name.
 */
export function schemaOf(model: Model): DatabaseSchema {
  const origins = entityOrigins(model);
  const tables = [...tenantsByTable(model)]
    .filter(([table]) => !table.isView && !table.isExcludedFromMigrations)
    .map(([table, tenants]) =>
      withoutDefaults<TableSchema>({
        ...qualifiedName(table.name, table.schema),
        entity: origins.get(tenants[0].type),
        comment: table.comment,
        columns: columnsOf(tenants),
        partitionBy: table.partitionBy,
        ...constraintsOf(tenants),
        rows: tenants.flatMap(seedRowsOf),
      }),
    );
  return {
    extensions: [...new Set(model.extensions)].sort(),
    enums: sortedByName(model.enums.map(({ name, schema, labels }) => ({ ...qualifiedName(name, schema), labels }))),
    sequences: sortedByName(model.sequences.map(sequenceSchema)),
    tables: sortedByName(tables),
    ...(model.extensionSchemas.size > 0 && {
      extensionSchemas: Object.fromEntries([...model.extensionSchemas].sort()),
    }),
    ...(model.sqlObjects.length > 0 && {
      objects: model.sqlObjects.toSorted((a, b) => compareText(objectKey(a), objectKey(b))),
    }),
  };
}

/** The tables and views that the model reads but does not build, which `findDrift` must not call surplus. */
export function excludedTablesOf(model: Model): QualifiedName[] {
  const excluded = [...tenantsByTable(model).keys()].filter((table) => table.isView || table.isExcludedFromMigrations);
  return sortedByName(excluded.map(({ name, schema }) => qualifiedName(name, schema)));
}

/** The names of the keys and foreign keys that the model follows but does not build, which `findDrift` must not call surplus. */
export function excludedConstraintsOf(model: Model): string[] {
  const excluded = model.entityTypes
    .flatMap((type) => [...type.keys, ...type.foreignKeys])
    .filter((key) => key.isExcludedFromMigrations);
  return excluded.flatMap(({ placements }) => placements.map(({ name }) => name));
}

/** Base types come first and siblings by name, so that the order of the context's sets does not matter. */
function tenantsByTable(model: Model): Map<TableMetadata, [Tenant, ...Tenant[]]> {
  const tenants = new Map<TableMetadata, [Tenant, ...Tenant[]]>();
  for (const type of [...model.entityTypes].sort((a, b) => depth(a) - depth(b) || compareText(a.name, b.name))) {
    for (const part of type.rowParts) {
      const known = tenants.get(part.table);
      if (known) known.push({ type, part });
      else tenants.set(part.table, [{ type, part }]);
    }
  }
  return tenants;
}

function depth(type: EntityType): number {
  return type.baseType ? depth(type.baseType) + 1 : 0;
}

function sequenceSchema(sequence: Sequence): SequenceSchema {
  return withoutDefaults({
    ...qualifiedName(sequence.name, sequence.schema),
    type: sequence.storeType,
    start: String(sequence.start),
    increment: String(sequence.increment),
    min: sequence.min?.toString(),
    max: sequence.max?.toString(),
    cycle: sequence.isCyclic,
  });
}
