import { type IndexMetadata, type KeyMetadata, type Model, postgresName, type TableMetadata } from '@keelson/model';
import type { ConstraintViolationError } from '@keelson/postgres';

// Postgres reports a violation under the names of the partition that the row went to, and of that partition's index.

/** Whether the error is about a declared partition of the table. */
export function isInPartitionOf(table: TableMetadata, error: ConstraintViolationError, { sqlObjects }: Model): boolean {
  const isPart = (name: string | undefined, schema: string | undefined): boolean => {
    const on = sqlObjects.find(
      (each) => each.partition && each.name === name && (each.schema ?? schema) === schema,
    )?.on;
    return on !== undefined && ((on.name === table.name && on.schema === table.schema) || isPart(on.name, on.schema));
  };
  return table.partitionBy !== undefined && isPart(error.table, error.schema);
}

/** Whether the error is about a declared partition's share of the key or index. */
export function isShareOf(unique: KeyMetadata | IndexMetadata, error: ConstraintViolationError, model: Model): boolean {
  const { table = '', constraint } = error;
  const placement = unique.placements.find((each) => isInPartitionOf(each.table, error, model));
  if (placement === undefined) return false;
  const named = model.sqlObjects.find(({ type, name }) => type === 'index name' && name === constraint);
  if (named) return named.dependsOn?.[0] === placement.name;
  if ('isPrimary' in unique && unique.isPrimary) return constraint === postgresName(table, [], 'pkey');
  const columns = unique.properties.map(({ columnName }) => columnName);
  return ['key', 'idx'].some((label) => constraint === postgresName(table, columns, label));
}
