import type { EntityType, Property, RowPart } from '@keelson/model';
import type { ColumnSchema, SeedRow } from '../database-schema';
import { withoutDefaults } from '../without-defaults';
import { memberOrigin } from './origins';
import { defaultSqlOf, storedText } from './stored-values';

/** An entity type, and the part of its row that a table holds. */
export interface Tenant {
  readonly type: EntityType;
  readonly part: RowPart;
}

const rank = ({ columnOrder }: Property): number => columnOrder ?? Number.MAX_SAFE_INTEGER;

/** Columns with an order, then the key's, then the others as declared. The first tenant is the table's topmost type. */
export function columnsOf(tenants: readonly [Tenant, ...Tenant[]]): ColumnSchema[] {
  const [owner] = tenants;
  const key = owner.type.primaryKey?.properties ?? [];
  const columns = new Map<string, ColumnSchema>();
  const properties = new Set([...key, ...tenants.flatMap(({ part }) => part.properties)]);
  for (const property of [...properties].sort((a, b) => rank(a) - rank(b))) {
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
      virtual: !isCopied && property.isVirtual,
      collation: property.collation,
      collationSchema: property.collationSchema,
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
