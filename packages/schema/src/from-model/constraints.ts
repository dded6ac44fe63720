import {
  DeleteBehavior,
  type ForeignKeyMetadata,
  type IndexMetadata,
  type Placement,
  type Property,
  type TableMetadata,
} from '@keelson/model';
import type { ForeignKeySchema, IndexSchema, TableSchema, UniqueSchema } from '../database-schema';
import { qualifiedName, sortedByName } from '../names';
import { withoutDefaults } from '../without-defaults';
import type { Tenant } from './columns';

type Constraints = Pick<TableSchema, 'primaryKey' | 'uniqueConstraints' | 'foreignKeys' | 'checks' | 'indexes'>;

const ON_DELETE: Partial<Record<DeleteBehavior, ForeignKeySchema['onDelete']>> = {
  [DeleteBehavior.Cascade]: 'cascade',
  [DeleteBehavior.Restrict]: 'restrict',
  [DeleteBehavior.SetNull]: 'set null',
};

/** The keys, foreign keys, checks and indexes that the model places in the tenants' table. */
export function constraintsOf(tenants: readonly [Tenant, ...Tenant[]]): Constraints {
  const { table } = tenants[0].part;
  const types = tenants.map(({ type }) => type);

  // Tenants repeat what they inherit, and siblings may share a constraint, so each name counts once.
  function placed<T extends { readonly placements: readonly Placement[] }>(items: readonly T[]) {
    const byName = new Map<string, { name: string; item: T }>();
    for (const item of items) {
      for (const placement of item.placements) {
        if (placement.table === table) byName.set(placement.name, { name: placement.name, item });
      }
    }
    return sortedByName(byName.values());
  }

  const keys = placed(types.flatMap((type) => type.keys).filter(isBuilt));
  const indexes = placed(types.flatMap((type) => type.indexes));
  const keysWhere = (isPrimary: boolean) =>
    keys
      .filter(({ item }) => item.isPrimary === isPrimary)
      .map(({ name, item }) => ({ name, columns: columnNames(item.properties) }));

  return {
    primaryKey: keysWhere(true)[0],
    uniqueConstraints: sortedByName([
      ...keysWhere(false),
      ...indexes.flatMap(({ name, item }) => (item.isConstraint ? unique(name, item) : [])),
    ]),
    foreignKeys: sortedByName([
      ...linkToBaseTable(tenants[0]),
      ...placed(types.flatMap((type) => type.foreignKeys).filter(isBuilt)).flatMap(({ name, item }) =>
        foreignKey(name, item),
      ),
    ]),
    checks: placed(types.flatMap((type) => type.checkConstraints)).map(({ name, item }) => ({ name, sql: item.sql })),
    indexes: indexes.flatMap(({ name, item }) => (item.isConstraint ? [] : index(name, item))),
  };
}

function isBuilt({ isExcludedFromMigrations }: { readonly isExcludedFromMigrations: boolean }): boolean {
  return !isExcludedFromMigrations;
}

function unique(name: string, { properties, nullsDistinct, deferrable }: IndexMetadata): UniqueSchema {
  return withoutDefaults({ name, columns: columnNames(properties), nullsNotDistinct: !nullsDistinct, deferrable });
}

function columnNames(properties: readonly Property[]): string[] {
  return properties.map((property) => property.columnName);
}

function linkToBaseTable({ type, part }: Tenant): ForeignKeySchema[] {
  const base = type.rowParts[type.rowParts.indexOf(part) - 1]?.table;
  if (part.linkName === undefined || base === undefined) return [];
  const columns = columnNames(type.primaryKey?.properties ?? []);
  const principal = qualifiedName(base.name, base.schema);
  return [{ name: part.linkName, columns, principal, principalColumns: columns, onDelete: 'cascade' }];
}

function foreignKey(name: string, key: ForeignKeyMetadata): ForeignKeySchema[] {
  const table = principalTable(key);
  if (table === undefined) return [];
  return [
    withoutDefaults({
      name,
      columns: columnNames(key.properties),
      principal: qualifiedName(table.name, table.schema),
      principalColumns: columnNames(key.principalKey.properties),
      onDelete: ON_DELETE[key.deleteBehavior],
      onUpdate: key.onUpdate,
      deferrable: key.deferrable,
    }),
  ];
}

/** Under table-per-type, the most derived of the principal's tables that holds the key. */
function principalTable({ principal, principalKey }: ForeignKeyMetadata): TableMetadata | undefined {
  return principal.rowParts.findLast((part) => principalKey.properties.every((key) => part.properties.includes(key)))
    ?.table;
}

function index(name: string, metadata: IndexMetadata): IndexSchema {
  const { properties, descending, operators, includedProperties } = metadata;
  return withoutDefaults({
    name,
    columns: properties.map(({ columnName }, at) =>
      withoutDefaults({ name: columnName, descending: descending[at], operatorClass: operators[at] }),
    ),
    unique: metadata.isUnique,
    nullsNotDistinct: !metadata.nullsDistinct,
    include: includedProperties.length > 0 ? columnNames(includedProperties) : undefined,
    filter: metadata.filter,
    method: metadata.method === 'btree' ? undefined : metadata.method,
  });
}
