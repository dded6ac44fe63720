import { sql } from 'kysely';
import { argument, describe, type Node } from '../expressions/nodes';
import type { Aggregate } from '../expressions/operator-names';
import { outerVariables } from '../expressions/walks';
import { asNumeric, widened } from '../operators/arithmetic';
import { asDeclared } from '../relational/declared-types';
import { toCondition, toScalar, unsuitable } from '../relational/operands';
import type { Relation } from '../relational/relation';
import { computedType, isNumber } from '../relational/scalar-types';
import type { RowScope, Scope } from '../relational/scope';
import { allOf, cast, type Sql } from '../relational/sql';
import { aggregable, Subquery, viewFrom } from '../relational/subqueries';
import { type GroupValue, type ScalarValue, scalar, test, type Value } from '../relational/values';
import { applyLambda, openCollection, translate } from './translate-expression';

/** An aggregate function over the values of a select's rows. `filter` is SQL's clause of that name, or empty. */
export function aggregateOf(op: Aggregate, element: Value, subject: string, filter: Sql = sql``): ScalarValue {
  if (op === 'count') return scalar(sql`count(*)${filter}`, computedType('integer', subject), false);
  const given = toScalar(element);
  if (op === 'min' || op === 'max') return scalar(extreme(op, given, filter), given.type, true);
  const value = asDeclared(given);
  const { type } = value;
  if (!isNumber(type)) throw unsuitable(op, type);
  const name = `the ${op} of ${type.subject}`;
  if (op === 'sum') {
    const total = computedType(type.kind, name);
    const terms = type.kind === 'double' ? widened(value, total) : value.sql;
    // The sum of bigints is a numeric, which may be more than a bigint column holds, but not more than JavaScript's.
    const castType = ['bigint', 'numeric'].includes(type.castType) ? 'numeric' : total.castType;
    return scalar(sql`coalesce(sum(${terms})${filter}, 0)`, { ...total, castType }, false);
  }
  if (type.kind === 'bigint' || type.kind === 'decimal') {
    return scalar(sql`trim_scale(avg(${asNumeric(value)})${filter})`, computedType('decimal', name), true);
  }
  // One division of the exact sum rounds once, where avg() would round to 16 decimals first.
  const mean = computedType('double', name);
  const terms = type.kind === 'double' ? widened(value, mean) : value.sql;
  const total = cast(sql`(sum(${terms})${filter})`, mean.castType);
  return scalar(sql`(${total} / nullif(count(${value.sql})${filter}, 0))`, mean, true);
}

function extreme(op: 'min' | 'max', { sql: value, type }: ScalarValue, filter: Sql): Sql {
  if (type.kind === 'json' || (type.kind === 'bytes' && !type.isArray)) throw unsuitable(op, type);
  if (type.castType === 'boolean') return sql`${sql.raw(op === 'min' ? 'bool_and' : 'bool_or')}(${value})${filter}`;
  if (type.castType === 'uuid') return sql`(${sql.raw(op)}(${value}::text collate "C")${filter})::uuid`;
  return sql`${sql.raw(op)}(${value})${filter}`;
}

export function exists(relation: Relation): ScalarValue {
  return test(sql`exists ${relation.select([])}`, false);
}

/** `count`, `any` and the like inside a callback: part of the `group by` where it can be, and else a subquery. */
export function translateAggregate(op: Aggregate | 'any', node: Node, scope: RowScope): ScalarValue {
  const collection = argument(node, 0);
  const [source, ...steps] = collection.op === 'sequence' ? collection.args : [collection];
  if (source?.shape.kind === 'group' && steps.every(isRowByRow)) {
    return groupAggregate(op, translate(source, scope) as GroupValue, steps, describe(node), scope);
  }
  if (op === 'any') return exists(openCollection(collection, scope));
  const relation = aggregable(openCollection(collection, scope));
  const value = aggregateOf(op, relation.element, describe(node));
  return { ...value, sql: sql`${relation.select([value.sql])}` };
}

/** An outer variable belongs to a select around the one that groups, and so cannot be reached from it. */
function isRowByRow(step: Node): boolean {
  return (step.op === 'where' || step.op === 'select') && outerVariables([step]).size === 0;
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
    for (const step of steps) {
      const result = applyLambda(argument(step, 0), element, rows, scope);
      if (step.op === 'where') conditions.push(toCondition(result).sql);
      else element = result;
    }
    const filter = conditions.length > 0 ? sql` filter (where ${allOf(conditions)})` : undefined;
    return aggregateOf(op === 'any' ? 'count' : op, element, subject, filter);
  });
  return op === 'any' ? test(sql`${value.sql} > 0`, false) : value;
}

/** The one row, if any, of a select that is limited to one, as a value of the rows of `home`. */
export function onlyElement(relation: Relation, home: Relation): Value {
  const subquery = new Subquery(relation);
  home.joins.push(() => sql`left join lateral ${subquery.render()} on true`);
  const view = viewFrom(home, subquery.expose, true);
  const { element } = relation;
  if (element.kind === 'parameter') return view(toScalar(element));
  if (element.kind !== 'object' || element.presence) return view(element);
  return view({ ...element, presence: toScalar(test(sql`true`, false)) });
}
