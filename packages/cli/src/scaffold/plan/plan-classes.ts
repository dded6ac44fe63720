import { type LiveObject, nameKey, type TableSchema, type ViewSchema } from '@keelson/schema';
import { wordsOf } from '../names/casing';
import { singular } from '../names/inflection';
import type { Selection } from '../reading/selection';
import { kindOf } from '../reading/things';
import { withCreationOrder } from './creation-order';
import { isPureJoin } from './join-tables';
import { mappableTables } from './mappable-tables';
import { type BigintStyle, bigintKind, planMembers } from './members';
import { planNavigations } from './navigations';
import { placeObjects } from './place-objects';
import type { Plan, PlannedClass, PlannedTable, Relationship } from './plan';
import { markTriggerFills } from './trigger-fills';
import { TypeNames } from './type-names';

export interface PlanOptions {
  /** The names that no set may have. */
  readonly contextMembers: Iterable<string>;
  readonly bigint?: BigintStyle;
}

/** Decides the classes, their members and their navigations, and where each other object is declared. */
export function planClasses(selection: Selection, { contextMembers, bigint = 'bigint' }: PlanOptions): Plan {
  const { catalogue } = selection;
  const { tables, remarks, ...mappable } = mappableTables(catalogue, selection.objects);
  const { objects, obstacles } = withCreationOrder(
    selection,
    tables.filter(({ isSql }) => !isSql),
    mappable.objects,
  );
  const joinTables = new Set(tables.filter(isJoinAmong(tables, objects)));
  const views = new Set(catalogue.views.map(asTable));

  // Tables choose their names first, and those in the default schema before the others.
  const names = new TypeNames(contextMembers);
  const nameOf = (table: PlannedTable) =>
    names.type(table, singular(wordsOf(table.name)), views.has(table) ? 'View' : 'Entity');
  const named = [...tables.filter((table) => !joinTables.has(table)), ...views].map((table) => ({
    table,
    name: nameOf(table),
  }));
  const enums = new Map(
    catalogue.schema.enums.map((source) => [
      nameKey(source),
      { source, name: names.type(source, wordsOf(source.name), 'Enum') },
    ]),
  );

  const membersOf = (table: TableSchema) => planMembers(table, { columnTypes: catalogue.columnTypes, enums, bigint });
  const classes = named.map(
    ({ table, name }): PlannedClass => ({
      name,
      table,
      members: membersOf(table),
      setName: names.set(wordsOf(table.name), name),
      configurationName: names.configuration(name),
      isView: views.has(table),
      navigations: [],
      objects: [],
    }),
  );
  const { relationships, joins } = planNavigations(
    classes,
    [...joinTables].map((table) => ({ name: nameOf(table), table, members: membersOf(table) })),
  );
  matchKinds(relationships, bigint);

  const { extensions, extensionSchemas } = catalogue.schema;
  return {
    extensions,
    extensionSchemas,
    enums: [...enums.values()],
    classes,
    relationships,
    joins,
    ...placeObjects(catalogue, classes, objects),
    remarks: [
      ...remarks,
      ...markTriggerFills(classes, objects),
      ...classes.flatMap(endlessMembers),
      ...neededRoles(objects),
    ],
    obstacles: [...selection.obstacles, ...obstacles],
  };
}

function asTable(view: ViewSchema): PlannedTable {
  const constraints = {
    uniqueConstraints: [],
    alternateKeys: [],
    uniqueSets: [],
    foreignKeys: [],
    checks: [],
    indexes: [],
  };
  return { ...view, ...constraints, rows: [], isSql: false, unbuilt: new Set() };
}

/** A table that something references or belongs to needs a class. */
function isJoinAmong(
  tables: readonly PlannedTable[],
  objects: readonly LiveObject[],
): (table: PlannedTable) => boolean {
  const byName = new Map(tables.map((table) => [nameKey(table), table]));
  const needed = new Set([
    ...tables.flatMap((table) => table.foreignKeys.map((key) => nameKey(key.principal))),
    ...objects.flatMap((object) =>
      object.on && !(object.isPlain && kindOf(object) === 'comment') ? nameKey(object.on) : [],
    ),
  ]);
  return (table) => !needed.has(nameKey(table)) && isPureJoin(table, byName);
}

/** Postgres lets an `integer` reference a `bigint`, but both ends of a relationship have one type in JavaScript. */
function matchKinds(relationships: readonly Relationship[], bigint: BigintStyle): void {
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
      a.kind = b.kind = [a.kind, b.kind].includes('string') ? 'string' : bigintKind(bigint);
      changed = true;
    }
  }
}

function endlessMembers({ name, members }: PlannedClass): string[] {
  return [...members.values()]
    .filter(({ isEndless }) => isEndless)
    .map(
      (member) =>
        `${name}.${member.name} is a string with Postgres's text, since its default is infinite, which no date can hold.`,
    );
}

function neededRoles(objects: readonly LiveObject[]): string[] {
  const roles = new Set(
    objects.flatMap(({ declaration }) => (declaration.declares === 'policy' ? (declaration.to ?? []) : [])),
  );
  const own = [...roles].filter((role) => !role.startsWith('pg_')).sort();
  return own.length > 0
    ? [`Policies name roles that a server must have before the baseline can run on it: ${own.join(', ')}.`]
    : [];
}
