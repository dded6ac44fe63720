import { type SqlObject, sqlObjectsOf } from '@keelson/model';
import { quoteIdentifier } from '@keelson/postgres';
import {
  describeObject,
  homeOf,
  isRoutine,
  isSqlObject,
  type LiveObject,
  nameKey,
  ObjectGraph,
  quoteName,
  type SchemaNode,
  Strength,
  type TableSchema,
} from '@keelson/schema';
import type { Selection } from '../reading/selection';
import { isObject, kindOf, needsIn, type Thing } from '../reading/things';

export interface Ordered {
  readonly objects: readonly LiveObject[];
  readonly obstacles: readonly string[];
}

/** Holds the order that names give against what Postgres knows, and adds `dependsOn` where they do not tell enough. */
export function withCreationOrder(
  selection: Selection,
  tables: readonly TableSchema[],
  given: readonly LiveObject[],
): Ordered {
  const liveNeeds = needsIn(selection);
  const circular = new Set(given.filter((object) => isCircularView(object, liveNeeds)));
  const needsOf = (object: LiveObject): Thing[] =>
    liveNeeds(object).filter((other) => {
      if (!isObject(other)) return true;
      // A domain's checks are objects of their own.
      if (kindOf(object) === 'domain') return kindOf(other) !== 'function';
      return !(circular.has(other) && kindOf(object) === 'function');
    });

  const current = new Map(
    given.map((object) => [object, circular.has(object) ? asReplacement(object, selection) : object]),
  );
  const stubs = [...circular].map((view) => stubOf(view, selection));
  const byName = new Map(tables.map((table) => [nameKey(table), table]));
  for (let round = 0; ; round++) {
    const made = new Map(
      [...current].map(([object, { declaration, on }]) => [object as Thing, sqlObjectsOf(declaration, on)]),
    );
    const objects = [
      ...stubs.flatMap(({ declaration }) => sqlObjectsOf(declaration, undefined)),
      ...[...made.values()].flat(),
    ];
    const graph = new ObjectGraph({ ...selection.catalogue.schema, tables, objects });
    const nodeOf = (thing: Thing): SchemaNode | undefined =>
      made.get(thing)?.[0] ?? ('kind' in thing && thing.kind === 'table' ? byName.get(nameKey(thing)) : undefined);
    const isLate = (needed: SchemaNode, node: SchemaNode): boolean => graph.positionOf(needed) > graph.positionOf(node);

    const obstacles: string[] = [];
    let isSettled = true;
    for (const [object, { declaration }] of current) {
      const node = nodeOf(object) as SqlObject | undefined;
      if (node === undefined) continue;
      const unmet = needsOf(object)
        .flatMap((thing) => nodeOf(thing) ?? [])
        .filter(
          (needed) => (graph.needsOf(node).get(needed) ?? Strength.Quoted) === Strength.Quoted || isLate(needed, node),
        );
      const added = unmet.map(spellingOf).filter((name) => !node.dependsOn?.includes(name));
      if (added.length > 0 && round < MOST_ROUNDS) {
        current.set(object, {
          ...object,
          declaration: { ...declaration, dependsOn: [...new Set([...(node.dependsOn ?? []), ...added])] } as never,
        });
        isSettled = false;
      } else obstacles.push(...unmet.filter((needed) => isLate(needed, node)).map((needed) => cycleOf(node, needed)));
    }
    if (!isSettled) continue;
    for (const table of tables) {
      const late = [...graph.needsOf(table).keys()].filter(
        (needed) => isLate(needed, table) && !(isSqlObject(needed) && needed.on),
      );
      obstacles.push(...late.map((needed) => cycleOf(table, needed)));
    }
    return { objects: [...stubs, ...current.values()], obstacles };
  }
}

/** Each round that does not settle names another need, so this is only reached by a cycle that keeps shifting. */
const MOST_ROUNDS = 20;

function spellingOf(node: SchemaNode): string {
  const { name, schema } = homeOf(node);
  const list = isRoutine(node) && isSqlObject(node) ? `(${node.arguments})` : '';
  return `${schema === undefined ? '' : `${schema}.`}${name}${list}`;
}

function cycleOf(...nodes: readonly SchemaNode[]): string {
  const names = nodes.map((node) => describeObject(isSqlObject(node) ? node : { ...node, type: 'table' }));
  return `${names.join(' and ')} need each other`;
}

/** Whether the view calls a function that takes or returns its rows. */
function isCircularView(view: LiveObject, needsOf: (thing: Thing) => Thing[]): boolean {
  if (view.declaration.declares !== 'view' || view.declaration.materialized) return false;
  const reached = new Set(needsOf(view).filter(isObject));
  for (const object of reached) for (const other of needsOf(object).filter(isObject)) reached.add(other);
  return (
    reached.has(view) && [...reached].some((object) => kindOf(object) === 'function' && needsOf(object).includes(view))
  );
}

/** Such a view starts with only its columns, and gets its query once the function exists. */
function placeholderOf({ declaration }: LiveObject, { catalogue }: Selection): string {
  const columns = catalogue.views.find((view) => nameKey(view) === nameKey(declaration))?.columns ?? [];
  const nulls = columns.map(({ name, type, collation, collationSchema: schema }) => {
    const collate = collation === undefined ? '' : ` collate ${quoteName({ name: collation, schema })}`;
    return `null::${type}${collate} as ${quoteIdentifier(name)}`;
  });
  return `view ${quoteName(declaration)} as select ${nulls.join(', ')}`;
}

function stubOf(view: LiveObject, selection: Selection): LiveObject {
  const { name, schema } = view.declaration as SqlObject & LiveObject['declaration'];
  const sql = { create: `create ${placeholderOf(view, selection)}`, drop: `drop view ${quoteName({ name, schema })}` };
  return { declaration: { declares: 'sql', type: 'view placeholder', name, schema, ...sql } };
}

function asReplacement(view: LiveObject, selection: Selection): LiveObject {
  const [{ name, schema, create }] = sqlObjectsOf(view.declaration, undefined) as [SqlObject];
  const sql = {
    create: create.replace('create', 'create or replace'),
    drop: `create or replace ${placeholderOf(view, selection)}`,
  };
  return { ...view, declaration: { declares: 'sql', type: 'view', name, schema, ...sql } };
}
