import type { SqlObject } from '@keelson/model';
import { isRoutine, isView, mentionsIn, nameKey, type ObjectGraph, type SchemaNode, Strength } from '@keelson/schema';
import { type Operation, tableOf } from '../operations/operation';
import { needsRebuild } from './enum-steps';
import type { ModelMatch } from './match-models';
import { tableChangeOf } from './table-change';

/** Whether an old object would block a step, or would no longer be what its SQL says. */
export type IsDisturbed = (object: SqlObject) => boolean;

const EVERY_COLUMN = /(?:\bselect|\bdistinct|[.,)])\s*\*\s*(?:,|\bfrom\b|\))|\bnatural\b|(?:\bas|\()\s*table\s/i;

function boundNames(object: SqlObject): Set<string> {
  const mentions = mentionsIn(object.create).filter(({ strength }) => strength > Strength.Quoted);
  return new Set([...mentions.map(({ name }) => name), ...(object.dependsOn ?? [])]);
}

function boundNeeds(graph: ObjectGraph, object: SqlObject): SchemaNode[] {
  return [...graph.needsOf(object)].flatMap(([node, strength]) => (strength > Strength.Quoted ? [node] : []));
}

/** By changes to tables, columns, enums and sequences. `graph` is the old model's. */
export function disturbedByModel(match: ModelMatch, graph: ObjectGraph, fills: readonly string[]): IsDisturbed {
  const { tables, enums, sequences } = match;
  const rebuilt = new Set(enums.pairs.filter((pair) => needsRebuild(pair, match, fills)));
  const gone = new Set<SchemaNode>([
    ...[tables, enums, sequences].flatMap(({ dropped, pairs }): SchemaNode[] => [
      ...dropped,
      ...pairs.flatMap(({ from, to }) => (nameKey(from) === nameKey(to) ? [] : [from])),
    ]),
    ...[...rebuilt].map(({ from }) => from),
  ]);
  const reshaped = new Map<SchemaNode, string[]>();
  for (const pair of tables.pairs) {
    const { pairs, dropped, added } = tableChangeOf(pair, match, rebuilt).columns;
    const changed = pairs.flatMap(({ from, to, isRetyped }) => (isRetyped || from.name !== to.name ? [from] : []));
    const names = [...dropped, ...changed].map(({ name }) => name);
    if (names.length + added.length > 0) reshaped.set(pair.from, names);
  }

  // A partition has the columns of its table.
  const columnsOf = (node: SchemaNode | undefined): string[] | undefined =>
    node && ('partition' in node ? columnsOf(graph.directory.ownerOf(node)) : reshaped.get(node));
  return (object) =>
    boundNeeds(graph, object).some((node) => {
      const columns = columnsOf(node);
      if (gone.has(node) || columns === undefined) return gone.has(node);
      const names = boundNames(object);
      return (
        columns.some((name) => names.has(name)) ||
        ((isView(object) || isRoutine(object)) && EVERY_COLUMN.test(object.create))
      );
    });
}

const READS_ROWS =
  /Rows$|^(?:alterColumnType|addColumn|setNotNull|addForeignKey|addIdentity|catchUpSequence|replace|renameJson)/;

/** By the keys and indexes that the steps drop, and by steps that forced row-level security would keep from their rows. */
export function disturbedBySteps(steps: readonly Operation[], match: ModelMatch, graph: ObjectGraph): IsDisturbed {
  const dropped = new Set(
    steps.flatMap((step) =>
      /^(?:drop|rename)(?:Constraint|Index)$/.test(step.kind) && 'name' in step ? step.name : [],
    ),
  );
  const rekeyed = new Set<SchemaNode>(
    match.from.schema.tables.filter(({ primaryKey, uniqueConstraints, indexes }) =>
      [primaryKey ?? [], uniqueConstraints, indexes.filter(({ unique }) => unique)]
        .flat()
        .some(({ name }) => dropped.has(name)),
    ),
  );
  const read = new Set(
    steps.flatMap((step) =>
      READS_ROWS.test(step.kind) && 'table' in step
        ? [tableOf(step), ...('principal' in step ? [step.principal] : [])].map(nameKey)
        : [],
    ),
  );
  return (object) => {
    if (object.type === 'row-level security') return object.name === 'forced' && read.has(nameKey(object.on ?? object));
    if (dropped.size === 0) return false;
    const names = boundNames(object);
    const restsOnKey = names.has('references') || names.has('group');
    return (
      [...names].some((name) => dropped.has(name)) ||
      (restsOnKey && boundNeeds(graph, object).some((node) => rekeyed.has(node)))
    );
  };
}
