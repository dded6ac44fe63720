import type { ColumnSchema, ForeignKeySchema, TableSchema } from '../database-schema';
import { nameKey } from '../names';
import type { Catalogue } from './catalogue';

const FAMILIES: readonly RegExp[] = [
  /^(?:smallint|integer|bigint)$/,
  /^(?:text|citext|character|bpchar)/,
  /^numeric/,
  /^timestamp/,
];

/** Why no relationship can stand for a foreign key that Postgres accepts, or `undefined` if one can. */
export function foreignKeyObstacle(
  key: ForeignKeySchema,
  table: TableSchema,
  principal: TableSchema,
  columnTypes: Catalogue['columnTypes'],
): string | undefined {
  const [own, referenced] = [columnsOf(table, key.columns), columnsOf(principal, key.principalColumns)];
  const family = (column: ColumnSchema | undefined) => {
    const type = columnTypes.get(column?.type ?? '')?.baseType ?? '';
    return FAMILIES.find((pattern) => pattern.test(type)) ?? type;
  };

  if (principal.primaryKey === undefined) return 'the table that it references has no primary key';
  if (referenced.some((column) => column.nullable)) return 'it references a nullable column';
  if (own.some((column, at) => family(column) !== family(referenced[at]))) return 'its ends have different types';
  if (new Set(key.columns).size < key.columns.length) return 'it names a column twice';
  if (table === principal && key.columns.join('\0') === key.principalColumns.join('\0')) {
    return 'it references its own columns';
  }
  const first = table.foreignKeys.find((other) => signature(other) === signature(key));
  return first === key ? undefined : `it repeats ${first?.name}`;
}

function columnsOf(table: TableSchema, names: readonly string[]): ColumnSchema[] {
  return names.flatMap((name) => table.columns.find((column) => column.name === name) ?? []);
}

function signature({ columns, principal, principalColumns }: ForeignKeySchema): string {
  return JSON.stringify([columns, nameKey(principal), principalColumns]);
}
