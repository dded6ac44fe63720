import {
  type Catalogue,
  type ForeignKeySchema,
  foreignKeyObstacle,
  type IndexSchema,
  type KeySchema,
  nameKey,
  type TableSchema,
} from '@keelson/schema';
import { originalSql } from './original-sql';
import { columnsOf, sameList, sameSet } from './plan';

/** The tables with only what a model can say, and a note for each change. */
export function mappableTables({ schema, columnTypes }: Catalogue): { tables: TableSchema[]; notes: string[] } {
  const notes: string[] = [];
  const byName = new Map(schema.tables.map((table) => [nameKey(table), table]));
  const referenced = new Map<TableSchema, (readonly string[])[]>();

  const foreignKeys = schema.tables.map((table) =>
    table.foreignKeys.flatMap((key) => {
      const principal = byName.get(nameKey(key.principal));
      const obstacle = principal && foreignKeyObstacle(key, table, principal, columnTypes);
      if (principal === undefined || obstacle !== undefined) {
        const reason = obstacle ?? 'the table that it references was not scaffolded';
        notes.push(`foreign key ${key.name} on ${table.name}: ${reason}`);
        return [];
      }
      const ordered = inKeyOrder(key, principal);
      referenced.set(principal, [...(referenced.get(principal) ?? []), ordered.principalColumns]);
      return ordered;
    }),
  );

  const tables = schema.tables.map((table, at): TableSchema => {
    const { uniqueConstraints, indexes } = uniqueness(table, referenced.get(table) ?? [], notes);
    return {
      ...table,
      foreignKeys: foreignKeys[at] ?? [],
      uniqueConstraints,
      checks: table.checks.map(({ name, sql }) => ({ name, sql: originalSql(sql, table) })),
      indexes: indexes.map((index) => (index.filter ? { ...index, filter: originalSql(index.filter, table) } : index)),
    };
  });
  return { tables, notes };
}

/** The column lists over which the table is unique in every row, the primary key's first. */
export function uniqueColumns({ primaryKey, uniqueConstraints, indexes }: TableSchema): (readonly string[])[] {
  const keys = [primaryKey ?? [], uniqueConstraints].flat().map((key) => key.columns);
  return [...keys, ...indexes.filter(isAlwaysUnique).map(columnsOf)];
}

function isAlwaysUnique(index: IndexSchema): boolean {
  return index.unique === true && index.filter === undefined;
}

/** Postgres lets a foreign key list the columns of a key in any order. A relationship follows the key's. */
function inKeyOrder(key: ForeignKeySchema, principal: TableSchema): ForeignKeySchema {
  const candidates = uniqueColumns(principal).filter((columns) => sameSet(columns, key.principalColumns));
  const order = candidates.find((columns) => sameList(columns, key.principalColumns)) ?? candidates[0];
  if (order === undefined) return key;
  const columns = order.flatMap((name) => key.columns[key.principalColumns.indexOf(name)] ?? []);
  return { ...key, columns, principalColumns: order };
}

/** An alternate key needs a primary key and required members, and is the only thing that a relationship can reference. */
function uniqueness(
  table: TableSchema,
  referenced: readonly (readonly string[])[],
  notes: string[],
): Pick<TableSchema, 'uniqueConstraints' | 'indexes'> {
  const keys: KeySchema[] = [];
  const indexes = new Set(table.indexes);
  const isKey = (columns: readonly string[]) =>
    [table.primaryKey, ...keys].some((key) => sameList(key?.columns, columns));

  for (const key of table.uniqueConstraints) {
    const isNullable = table.columns.some((column) => column.nullable && key.columns.includes(column.name));
    if (table.primaryKey && !isNullable && !isKey(key.columns)) keys.push(key);
    else {
      indexes.add({ name: key.name, columns: key.columns.map((name) => ({ name })), unique: true });
      notes.push(`that ${key.name} on ${table.name} is a constraint: the model has it as a unique index`);
    }
  }
  for (const columns of referenced) {
    const index = table.indexes.find((each) => isAlwaysUnique(each) && sameList(columnsOf(each), columns));
    if (index === undefined || isKey(columns)) continue;
    indexes.delete(index);
    keys.push({ name: index.name, columns });
    notes.push(`that ${index.name} on ${table.name} is only an index: a foreign key needs it as a unique constraint`);
  }
  return { uniqueConstraints: keys, indexes: [...indexes] };
}
