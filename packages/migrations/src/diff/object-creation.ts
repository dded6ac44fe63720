import type { SqlObject } from '@keelson/model';
import { type CreationQueue, isRoutine, isUniqueness, nameKey, type SchemaNode, shapesTable } from '@keelson/schema';
import { type Operation, onTable, tableOf } from '../operations/operation';
import { definitionOf } from './column-steps';
import { isDomainRule } from './object-fates';

/** Gives the step for an object. `isEarly` says that some of the schema is not there yet. */
export type StepFor = (object: SqlObject, isEarly: boolean) => Operation[];

const CLOSING = ['dropSequence', 'dropEnum', 'dropExtension'];

/** Where the steps begin that remove what nothing uses any more. */
export function closingIndex(steps: readonly Operation[]): number {
  return steps.findLastIndex(({ kind }) => !CLOSING.includes(kind)) + 1;
}

/** Puts each object before the first step that needs it, and the others last, where all that they need exists. */
export function withCreations(steps: readonly Operation[], queue: CreationQueue, stepFor: StepFor): Operation[] {
  const early = (objects: readonly SqlObject[]): Operation[] => objects.flatMap((object) => stepFor(object, true));
  const closing = closingIndex(steps);
  const firstTable = steps.find(({ kind }) => kind === 'createTable');
  const firstForeignKey = steps.find(({ kind }) => kind === 'addForeignKey');

  const woven = steps.slice(0, closing).flatMap((step): Operation[] => {
    if (step.kind === 'createTable') return step === firstTable ? createTables(steps, queue, early) : [];
    if (step.kind === 'createIndex') return [...early(queue.takeForIndex(step)), step];
    if (step === firstForeignKey)
      return [...early(queue.takeAll((each) => shapesTable(each) || isUniqueness(each))), step];
    return [...early(queue.take(needsOf(step, queue))), step];
  });
  // Forced row-level security would hide rows from the query of a materialized view.
  const last = [...queue.takeAll(({ type }) => type !== 'row-level security'), ...queue.takeAll()];
  const isAhead = (object: SqlObject, at: number): boolean =>
    isRoutine(object) && [...queue.graph.needsOf(object).keys()].some((node) => last.indexOf(node as SqlObject) > at);
  return [...woven, ...last.flatMap((object, at) => stepFor(object, isAhead(object, at))), ...steps.slice(closing)];
}

function createTables(
  steps: readonly Operation[],
  queue: CreationQueue,
  early: (objects: readonly SqlObject[]) => Operation[],
): Operation[] {
  const given = new Map(steps.flatMap((step) => (step.kind === 'createTable' ? [[nameKey(step), step] as const] : [])));
  const plans = queue.takeTables();
  const created = plans.flatMap(({ objects, table }): Operation[] => [
    ...early(objects),
    {
      ...(given.get(nameKey(table)) as Operation<'createTable'>),
      columns: table.columns.map(definitionOf),
      checks: table.checks.length > 0 ? table.checks : undefined,
    },
  ]);
  const late = plans.flatMap(({ table, lateDefaults, lateChecks }): Operation[] => [
    ...lateDefaults.map(({ name, defaultSql: sql }) => ({ kind: 'setDefault' as const, ...onTable(table), name, sql })),
    ...lateChecks.map((check) => ({ kind: 'addCheck' as const, ...onTable(table), ...check })),
  ]);
  return [...created, ...late.flatMap((step) => [...early(queue.take(needsOf(step, queue))), step])];
}

function needsOf(step: Operation, { graph }: CreationQueue): SchemaNode[] {
  switch (step.kind) {
    case 'addColumn':
      return [...graph.namedByColumn(step), ...graph.namedIn(step.defaultSql, step.fillSql)];
    case 'alterColumnType':
      return graph.namedByColumn({ ...step, type: step.to });
    case 'setDefault':
    case 'addCheck':
      return graph.namedIn(step.sql);
    case 'setNotNull':
      return graph.namedIn(step.fillSql);
    case 'addForeignKey':
      return graph.directory.find({ name: step.principal.name, schema: step.principal.schema });
    case 'insertRows': {
      const tables = graph.directory.find({ name: step.table, schema: tableOf(step).schema });
      const shaping = (node: SchemaNode): SchemaNode[] =>
        graph.directory
          .partsOf(node)
          .filter(shapesTable)
          .flatMap((part) => [part, ...(part.partition ? shaping(part) : [])]);
      return tables.flatMap((table) => [
        ...shaping(table),
        ...[...graph.needsOf(table).keys()].filter(isDomainRule),
        ...('columns' in table
          ? graph.namedIn(...table.columns.map(({ defaultSql }) => defaultSql), ...table.checks.map(({ sql }) => sql))
          : []),
      ]);
    }
    default:
      return [];
  }
}
