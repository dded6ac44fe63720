import { sql } from 'kysely';
import { argument, describe, type Node, tagOf } from '../expressions/nodes';
import type { Aggregate } from '../expressions/operator-names';
import { limitStep } from '../expressions/steps';
import { outerVariables, structureOf } from '../expressions/walks';
import { aggregateOf, distinctCount, joinedText } from '../operators/aggregate-functions';
import { toCondition } from '../relational/operands';
import type { Relation } from '../relational/relation';
import type { RowScope, Scope } from '../relational/scope';
import { SharedSubquery } from '../relational/shared-subquery';
import { allOf, type Sql } from '../relational/sql';
import { aggregable, joinLaterally, pushDown } from '../relational/subqueries';
import { type GroupValue, type ScalarValue, scalar, test, type Value } from '../relational/values';
import { spansRows } from './spanning-nodes';
import { applyLambda, openCollection, translate } from './translate-expression';
import { applySteps } from './translate-sequence';

export function exists(relation: Relation): ScalarValue {
  return test(sql`exists ${relation.select([])}`, false);
}

export function sourceAndSteps(collection: Node): [Node, Node[]] {
  return collection.op === 'sequence' ? [argument(collection, 0), collection.args.slice(1)] : [collection, []];
}

/** Whether the aggregate can be a part of the select that does the grouping. */
export function isGroupAggregate(node: Node): boolean {
  if (!['any', 'count', 'sum', 'average', 'min', 'max'].includes(node.op)) return false;
  const [source, steps] = sourceAndSteps(argument(node, 0));
  const isDistinctCount = node.op === 'count' && steps.at(-1)?.op === 'distinct';
  return source.shape.kind === 'group' && (isDistinctCount ? steps.slice(0, -1) : steps).every(isRowByRow);
}

/** An outer variable belongs to a select around the one that groups, and so cannot be reached from it. */
export function isRowByRow(step: Node): boolean {
  return (step.op === 'where' || step.op === 'select') && outerVariables([step]).size === 0 && !spansRows(step);
}

/** `count`, `any` and the like inside a callback: part of the `group by` where it can be, and else a subquery. */
export function translateAggregate(op: Aggregate | 'any' | 'stringJoin', node: Node, scope: RowScope): ScalarValue {
  const collection = argument(node, 0);
  const [source, steps] = sourceAndSteps(collection);
  if (op !== 'stringJoin' && isGroupAggregate(node)) {
    return groupAggregate(op, translate(source, scope) as GroupValue, steps, describe(node), scope);
  }
  if (op === 'any') return exists(openCollection(collection, scope));
  return once(node, scope, () => {
    const opened = openCollection(collection, scope);
    // Postgres gives an aggregate of nothing but outer columns to the outer select.
    const mayBeOuter =
      op !== 'count' &&
      (source.op === 'field' || outerVariables(steps.filter((step) => step.op === 'select')).size > 0);
    const rows = mayBeOuter ? pushDown(opened) : aggregable(opened);
    if (op === 'stringJoin') rows.stabilize();
    const value =
      op === 'stringJoin'
        ? joinedText(rows.element, translate(argument(node, 1), scope), rows.order, describe(node))
        : aggregateOf(op, rows.element, describe(node));
    const shared = new SharedSubquery(rows.select([value.sql]), scope.translation.alias(), scope.relation);
    scope.relation.joins.push(shared);
    return scalar(shared.asValue, value.type, value.isNullable);
  });
}

/** The first element of a collection, if it has one. */
export function translateFirst(node: Node, scope: RowScope): Value {
  return once(node, scope, () => {
    const rows = applySteps(openCollection(argument(node, 0), scope), [limitStep(node.shape, 1)], scope);
    return joinLaterally(scope.relation, rows, true)(rows.element);
  });
}

/** One subquery for all the places, in any step, that ask the same of the same rows. */
function once<V extends Value>(node: Node, scope: RowScope, build: () => V): V {
  // Within a query filter, the same subquery sees other rows.
  const key = scope.translation.filtering.size + structureOf(node, (variable) => tagOf(scope.lookUp(variable)));
  const known = scope.relation.subqueryValues;
  if (!known.has(key)) known.set(key, build());
  return known.get(key) as V;
}

function groupAggregate(
  op: Aggregate | 'any',
  group: GroupValue,
  steps: readonly Node[],
  subject: string,
  scope: Scope,
): ScalarValue {
  const value = group.aggregate((row, rows) => {
    const conditions: Sql[] = [];
    let element = row;
    for (const step of steps.filter(({ op }) => op !== 'distinct')) {
      const result = applyLambda(argument(step, 0), element, rows, scope);
      if (step.op === 'where') conditions.push(toCondition(result).sql);
      else element = result;
    }
    const filter = conditions.length > 0 ? sql` filter (where ${allOf(conditions)})` : undefined;
    if (steps.at(-1)?.op === 'distinct') return distinctCount(element, subject, filter);
    return aggregateOf(op === 'any' ? 'count' : op, element, subject, filter);
  });
  return op === 'any' ? test(sql`${value.sql} > 0`, false) : value;
}
