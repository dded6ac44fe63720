import { nameKey, type TableSchema } from '@keelson/schema';
import { type PlannedTable, sameList, sameSet } from './plan';

/** Two foreign keys that make up the primary key between them, and nothing else that a class would have to hold. */
export function isPureJoin(table: PlannedTable, tables: ReadonlyMap<string, TableSchema>): boolean {
  const { columns, primaryKey, foreignKeys, uniqueConstraints, checks, indexes } = table;
  const names = columns.map((column) => column.name);
  return (
    foreignKeys.length === 2 &&
    sameSet(
      foreignKeys.flatMap((key) => key.columns),
      names,
    ) &&
    sameSet(primaryKey?.columns ?? [], names) &&
    columns.every((column) => !column.identity && !column.defaultSql && !column.computedSql) &&
    uniqueConstraints.length + checks.length === 0 &&
    table.partitionBy === undefined &&
    indexes.every((index) => !index.unique || index.columns.length === columns.length) &&
    // The members of a hidden join take their types from the keys that they point to.
    foreignKeys.every((key) =>
      sameList(typesOf(table, key.columns), typesOf(tables.get(nameKey(key.principal)), key.principalColumns)),
    )
  );
}

function typesOf(table: TableSchema | undefined, names: readonly string[]): string[] {
  return names.map((name) => table?.columns.find((column) => column.name === name)?.type.replace(/\(.*\)/, '') ?? '');
}
