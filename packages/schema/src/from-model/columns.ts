import type { EntityType, RowPart } from '@keelson/model';
import type { ColumnSchema, SeedRow } from '../database-schema';
import { withoutDefaults } from '../without-defaults';
import { memberOrigin } from './origins';
import { defaultSqlOf, storedText } from './stored-values';

/** An entity type, and the part of its row that a table holds. */
export interface Tenant {
  readonly type: EntityType;
  readonly part: RowPart;
}

/** The key's columns, then the others as they are declared. The first tenant is the table's topmost type. */
export function columnsOf(tenants: readonly [Tenant, ...Tenant[]]): ColumnSchema[] {
  const [owner] = tenants;
  const key = owner.type.primaryKey?.properties ?? [];
  const columns = new Map<string, ColumnSchema>();
  for (const property of new Set([...key, ...tenants.flatMap(({ part }) => part.properties)])) {
    if (property.isSystemColumn) continue;
    // Under table-per-type the root's table makes the key, and the others copy it.
    const isCopied = owner.part.linkName !== undefined && key.includes(property);
    const column = withoutDefaults<ColumnSchema>({
      name: property.columnName,
      member: memberOrigin(property, owner.type),
      type: property.storeType,
      nullable: property.isColumnNullable,
      identity: isCopied ? undefined : property.identity,
      defaultSql: isCopied ? undefined : defaultSqlOf(property),
      computedSql: isCopied ? undefined : property.computedColumnSql,
      collation: property.collation,
      comment: property.comment,
    });
    // Siblings may share a column: it gets whatever either of them asks for.
    columns.set(column.name, { ...column, ...columns.get(column.name) });
  }
  return [...columns.values()];
}

/** The share of the type's seed rows that the table holds. */
export function seedRowsOf({ type, part }: Tenant): SeedRow[] {
  const writable = part.properties.filter((each) => !each.isSystemColumn && each.computedColumnSql === undefined);
  return type.seedRows.map((row) =>
    Object.fromEntries(
      writable.flatMap((property) => {
        const value = row.get(property);
        if (value === undefined) return [];
        return [[property.columnName, value === null ? null : storedText(property, value, 'A seed value')]];
      }),
    ),
  );
}
