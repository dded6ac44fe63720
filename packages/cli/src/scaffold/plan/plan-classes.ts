import { type Catalogue, nameKey, type TableSchema, type ViewSchema } from '@keelson/schema';
import { wordsOf } from '../names/casing';
import { singular } from '../names/inflection';
import { mappableTables } from './mappable-tables';
import { planMembers } from './members';
import { planNavigations } from './navigations';
import { type Plan, type PlannedClass, type Relationship, sameList, sameSet } from './plan';
import { TypeNames } from './type-names';

/** Decides the classes, their members and their navigations. `contextMembers` are the names that no set may have. */
export function planClasses(catalogue: Catalogue, contextMembers: Iterable<string>): Plan {
  const { tables, notes } = mappableTables(catalogue);
  const referenced = new Set(tables.flatMap((table) => table.foreignKeys.map((key) => nameKey(key.principal))));
  const joinTables = tables.filter(
    (table) => isPureJoin(table) && !referenced.has(nameKey(table)) && copiesItsTypes(table, tables),
  );
  const views = catalogue.views.map(asTable);

  // Tables choose their names first, and those in the default schema before the others.
  const names = new TypeNames(contextMembers);
  const nameOf = (table: TableSchema) =>
    names.type(table, singular(wordsOf(table.name)), views.includes(table) ? 'View' : 'Entity');
  const named = [...tables.filter((table) => !joinTables.includes(table)), ...views].map((table) => ({
    table,
    name: nameOf(table),
  }));
  const enums = new Map(
    catalogue.schema.enums.map((source) => [
      nameKey(source),
      { source, name: names.type(source, wordsOf(source.name), 'Enum') },
    ]),
  );

  const membersOf = (table: TableSchema) => planMembers(table.columns, catalogue.columnTypes, enums);
  const classes = named.map(
    ({ table, name }): PlannedClass => ({
      name,
      table,
      members: membersOf(table),
      setName: names.set(wordsOf(table.name), name),
      isView: views.includes(table),
      navigations: [],
    }),
  );
  const { relationships, joins } = planNavigations(
    classes,
    joinTables.map((table) => ({ name: nameOf(table), table, members: membersOf(table) })),
  );
  widenIntegers(relationships);

  const { extensions, sequences } = catalogue.schema;
  return { extensions, sequences, enums: [...enums.values()], classes, relationships, joins, notes };
}

function asTable(view: ViewSchema): TableSchema {
  return { ...view, uniqueConstraints: [], foreignKeys: [], checks: [], indexes: [], rows: [] };
}

/** Two foreign keys that make up the primary key between them, and nothing else that a class would have to hold. */
function isPureJoin({ columns, primaryKey, foreignKeys, uniqueConstraints, checks, indexes }: TableSchema): boolean {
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
    indexes.every((index) => !index.unique || index.columns.length === columns.length)
  );
}

/** The members of a hidden join take their types from the keys that they point to. */
function copiesItsTypes(join: TableSchema, tables: readonly TableSchema[]): boolean {
  const typesOf = (table: TableSchema | undefined, names: readonly string[]) =>
    names.map((name) => table?.columns.find((column) => column.name === name)?.type.replace(/\(.*\)/, '') ?? '');
  return join.foreignKeys.every((key) => {
    const principal = tables.find((table) => nameKey(table) === nameKey(key.principal));
    return sameList(typesOf(join, key.columns), typesOf(principal, key.principalColumns));
  });
}

/** Postgres lets an `integer` reference a `bigint`, but both ends of a relationship have one type in JavaScript. */
function widenIntegers(relationships: readonly Relationship[]): void {
  const pairs = relationships.flatMap(({ dependent, key, principal }) =>
    key.columns.map((column, at) => [
      dependent.members.get(column),
      principal.members.get(key.principalColumns[at] ?? ''),
    ]),
  );
  for (let changed = true; changed; ) {
    changed = false;
    for (const [a, b] of pairs) {
      if (!a || !b || a.kind === b.kind) continue;
      a.kind = b.kind = 'bigint';
      changed = true;
    }
  }
}
