import { sqlClause } from '@keelson/model';
import { sql } from 'kysely';
import type { TableSchema } from '../database-schema';
import { columnDefinition } from './column';
import { checkDefinition, primaryKeyDefinition, uniqueConstraintDefinition } from './constraints';
import { compile, qualified } from './fragments';

/** The table with its columns, keys and checks. Comments, rows, indexes and foreign keys are statements of their own. */
export function createTable(table: TableSchema): string {
  const lines = [
    ...table.columns.map(columnDefinition),
    ...(table.primaryKey ? [primaryKeyDefinition(table.primaryKey)] : []),
    ...table.uniqueConstraints.map(uniqueConstraintDefinition),
    ...table.checks.map(checkDefinition),
  ];
  const partitioning = table.partitionBy === undefined ? '' : ` partition by ${sqlClause(table.partitionBy)}`;
  return compile(sql`create table ${qualified(table)} (\n  ${sql.raw(lines.join(',\n  '))}\n)${sql.raw(partitioning)}`);
}
