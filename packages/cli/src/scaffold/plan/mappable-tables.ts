import {
  type Catalogue,
  type ForeignKeySchema,
  foreignKeyObstacle,
  type IndexSchema,
  type KeySchema,
  type LiveObject,
  nameKey,
  type TableSchema,
  type UniqueSchema,
} from '@keelson/schema';
import { kindOf } from '../reading/things';
import { columnsOf, type PlannedTable, sameList, sameSet } from './plan';

export interface Mappable {
  readonly tables: readonly PlannedTable[];
  /** Without the keys, checks and indexes that the tables hold. */
  readonly objects: readonly LiveObject[];
  readonly remarks: readonly string[];
}

/** Decides for each key, check and index whether the fluent calls can say it exactly. The others are given as SQL. */
export function mappableTables({ schema, columnTypes }: Catalogue, objects: readonly LiveObject[]): Mappable {
  const remarks: string[] = [];
  const byName = new Map(schema.tables.map((table) => [nameKey(table), table]));
  const sqlTables = new Set(
    objects.flatMap((object) => (kindOf(object) === 'table' ? nameKey(object.declaration) : [])),
  );
  const parts = new Map(
    objects.map((object) => [
      `${object.on && nameKey(object.on)}\0${kindOf(object)}\0${object.declaration.name}`,
      object,
    ]),
  );
  const held = new Set<LiveObject>();
  /** Whether the table can hold it, and if so it does. */
  const holds = (table: TableSchema, kind: 'constraint' | 'index', { name }: { readonly name: string }): boolean => {
    const object = parts.get(`${nameKey(table)}\0${kind}\0${name}`);
    return object?.isPlain === true && held.add(object).size > 0;
  };

  const unbuilt = new Set<KeySchema>();
  const referenced = new Map<TableSchema, (readonly string[])[]>();
  const foreignKeys = schema.tables.map((table) =>
    table.foreignKeys.flatMap((key) => {
      const principal = byName.get(nameKey(key.principal));
      if (principal === undefined) return [];
      const obstacle = foreignKeyObstacle(key, table, principal, columnTypes);
      if (obstacle !== undefined) {
        remarks.push(
          `Foreign key ${key.name} on ${table.name} is given as SQL and has no navigations, since ${obstacle}.`,
        );
        return [];
      }
      const ordered = inKeyOrder(key, principal);
      referenced.set(principal, [...(referenced.get(principal) ?? []), ordered.principalColumns]);
      if (!sameList(ordered.columns, key.columns) || !holds(table, 'constraint', key)) unbuilt.add(ordered);
      return ordered;
    }),
  );

  const tables = schema.tables.map((table, at): PlannedTable => {
    const { primaryKey } = table;
    if (primaryKey && !holds(table, 'constraint', primaryKey)) unbuilt.add(primaryKey);
    // `create table` merges constraints over the same columns.
    const isFirst = (key: UniqueSchema): boolean =>
      [primaryKey, ...table.uniqueConstraints].find((other) => sameList(other?.columns, key.columns)) === key;
    const uniqueConstraints = table.uniqueConstraints.filter((key) => isFirst(key) && holds(table, 'constraint', key));

    // A relationship needs a key. Where an index or a special constraint keeps its columns unique, that key builds nothing.
    const alternateKeys: KeySchema[] = [];
    for (const columns of referenced.get(table) ?? []) {
      if ([primaryKey, ...alternateKeys].some((key) => sameList(key?.columns, columns))) continue;
      const key = uniqueConstraints.find(
        (each) => sameList(each.columns, columns) && !each.deferrable && !each.nullsNotDistinct,
      );
      alternateKeys.push(key ?? { name: '', columns });
      if (!key) unbuilt.add(alternateKeys.at(-1) as KeySchema);
    }
    return {
      ...table,
      isSql: sqlTables.has(nameKey(table)),
      unbuilt,
      uniqueSets: uniqueColumns(table),
      alternateKeys,
      uniqueConstraints: uniqueConstraints.filter((key) => !alternateKeys.includes(key)),
      foreignKeys: foreignKeys[at] ?? [],
      checks: table.checks.filter((check) => holds(table, 'constraint', check)),
      indexes: table.indexes.filter((index) => holds(table, 'index', index)),
    };
  });
  return { tables, objects: objects.filter((object) => !held.has(object)), remarks };
}

/** The column lists over which the table is unique in every row, the primary key's first. */
function uniqueColumns({ primaryKey, uniqueConstraints, indexes }: TableSchema): (readonly string[])[] {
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
