import type { SqlObject } from '@keelson/model';
import { CreationQueue, homeOf, isRoutine, isSqlObject, isTable, nameKey, ObjectGraph } from '@keelson/schema';
import { type ObjectStep, remakeKey } from '../operations/object-steps';
import type { Operation } from '../operations/operation';
import type { Fills } from './fills';
import type { ModelMatch } from './match-models';
import { closingIndex, withCreations } from './object-creation';
import { disturbedByModel, disturbedBySteps } from './object-disturbances';
import { ObjectFates } from './object-fates';
import { matchObjects } from './object-matching';
import { dropsInOwnOrder, release } from './object-release';
import { addPartitionStep, planPartitions } from './partition-steps';
import { stepsOf } from './steps';
import { withdrawnOptions } from './withdrawn-options';

/** These go with their table, unless they stand in the way of another object. */
const GO_WITH_TABLE = ['comment', 'row-level security', 'identity', 'persistence', 'setting'];

/** All steps from one model to the other: objects that stand in the way are dropped first, and created once the tables are ready. */
export function stepsWithObjects(match: ModelMatch, fills: Fills, isUndo: boolean): Operation[] {
  const objects = matchObjects(match);
  const partitions = planPartitions(match, objects, isUndo);
  const graph = new ObjectGraph(match.from.schema);
  const fates = new ObjectFates(objects, graph);
  fates.remake(disturbedByModel(match, graph, fills.texts));
  const released = release(match, fates);
  const tableSteps = withdrawnOptions(stepsOf(released.match, fills), match);
  fates.remake(disturbedBySteps([...released.steps, ...tableSteps], match, graph));

  const held = fates.heldBy(match.from.schema.tables);
  const doomed = new Set(match.tables.dropped.map(nameKey));
  // An object whose table is renamed is another one to the steps, though it is the same to the model.
  const isRemade = (old: SqlObject): boolean => {
    const successor = fates.successors.get(old);
    return successor !== undefined && remakeKey(stepOf(old, '')) === remakeKey(stepOf(successor, ''));
  };
  const drop = (object: SqlObject): Operation[] => {
    const goesWithTable = object.on && doomed.has(nameKey(object.on)) && GO_WITH_TABLE.includes(object.type);
    const holdsOther = [...graph.needsOf(object).keys()].some(
      (node) => isSqlObject(node) && !node.on && fates.going.has(node),
    );
    const goesAnyway = object.partition || (goesWithTable && !holdsOther);
    if (object.drop === undefined || goesAnyway) return [];
    return [{ kind: 'dropObject', ...stepOf(object, object.drop), remade: isRemade(object) || undefined }];
  };
  const going = [...fates.going].sort((a, b) => graph.positionOf(b) - graph.positionOf(a));
  const [remarks, others] = [going.filter(isRemark), going.filter((object) => !isRemark(object) && !held.has(object))];

  const predecessors = new Map([...fates.successors].map(([from, to]) => [to, from]));
  const changed = [...fates.going, ...fates.replacements.keys()].flatMap((old) => fates.successors.get(old) ?? []);
  const pending = [...match.tables.added, ...objects.added, ...changed, ...partitions.added];
  const rebounded = [...partitions.rebounded];
  const isFirst = match.from.schema.tables.length === 0;
  const stepFor = (object: SqlObject, isEarly: boolean): Operation[] => {
    if (object.partition) return [...rebounded.splice(0), addPartitionStep(object)];
    const old = predecessors.get(object);
    const checkBody = isRoutine(object) && (isEarly || isFirst) ? false : undefined;
    const replacement = old && !fates.going.has(old) ? fates.replacements.get(old) : undefined;
    if (replacement !== undefined) return [{ kind: 'alterObject', ...stepOf(object, replacement), checkBody }];
    const remade = (old?.drop !== undefined && isRemade(old)) || undefined;
    return [{ kind: 'createObject', ...stepOf(object, object.create), checkBody, remade }];
  };

  const steps = withCreations(tableSteps, new CreationQueue(new ObjectGraph(match.to.schema), pending), stepFor);
  const opening = steps.filter(({ kind }) => kind === 'ensureSchema');
  const rest = withLateDrops(
    steps.slice(opening.length),
    going.filter((object) => held.has(object)),
    match,
    graph,
    drop,
  );
  return [
    ...opening,
    ...remarks.flatMap(drop),
    ...released.steps,
    ...others.flatMap(drop),
    ...partitions.first,
    ...rest,
  ];
}

/** It may be about an index or a constraint that is released. */
function isRemark({ type }: SqlObject): boolean {
  return type === 'comment' || type === 'setting';
}

function stepOf(object: SqlObject, sql: string): ObjectStep {
  const { type, name, on } = object;
  return { type, name, schema: homeOf(object).schema, on: on?.name, arguments: object.arguments, sql };
}

/** Drops what columns were made of, once they are gone. `held` has each before those that it needs. */
function withLateDrops(
  steps: readonly Operation[],
  held: SqlObject[],
  match: ModelMatch,
  graph: ObjectGraph,
  drop: (object: SqlObject) => Operation[],
): Operation[] {
  const positionOf = (step: Operation<'dropTable'>): number =>
    Math.max(
      -1,
      ...graph.directory
        .find({ name: step.name, schema: step.schema })
        .filter(isTable)
        .map((table) => graph.positionOf(table)),
    );
  const tables = steps.filter((step) => step.kind === 'dropTable');
  const isEntangled = dropsInOwnOrder(match, graph);
  if (isEntangled) tables.sort((a, b) => positionOf(b) - positionOf(a));
  const closing = closingIndex(steps);
  const ordered = steps.slice(0, closing).flatMap((step) => {
    if (step.kind !== 'dropTable' || !isEntangled) return [step];
    const table = tables.shift() ?? step;
    const later = held.filter((object) => graph.positionOf(object) > positionOf(table));
    return [...held.splice(0, later.length).flatMap(drop), table];
  });
  return [...ordered, ...held.flatMap(drop), ...steps.slice(closing)];
}
