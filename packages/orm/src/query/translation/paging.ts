import { sql } from 'kysely';
import { argument, type Node, type NodeOf } from '../expressions/nodes';
import { boundCount } from '../relational/operands';
import type { Relation } from '../relational/relation';
import type { Sql } from '../relational/sql';
import { pushDown } from '../relational/subqueries';
import { scalar } from '../relational/values';

/** `skip`, `take`, and the limit of `first`. */
export function page(input: Relation, step: Node): Relation {
  let relation = (step.op === 'skip' ? input.isPaged : input.limit) ? pushDown(input) : input;
  const count = step.op === 'limit' ? sql.lit(step.data) : boundCount(argument(step, 0) as NodeOf<'value'>);
  if (step.op !== 'skip' && !relation.isPaged) relation = nearest(relation, count);
  relation.stabilize();
  relation.startFromOrder();
  startFromParent(relation);
  relation[step.op === 'skip' ? 'offset' : 'limit'] = count;
  return relation;
}

/**
 * For a parent's first children by key, Postgres likes to walk the whole table in key order until it meets them. Once
 * it cannot tell that the foreign key is constant, and must sort by it, only the foreign key's index gives that order.
 */
function startFromParent(children: Relation): void {
  const { parent, conditions } = children;
  const first = children.order[0]?.value.sql;
  if (!parent || first === undefined || first !== children.identity()[0]?.sql || first === parent.column) return;
  conditions[conditions.indexOf(parent.condition)] = sql`${parent.column} = any(array[${parent.value}])`;
  children.orderPrefix = children.order[0]?.isDescending ? sql`${parent.column} desc` : parent.column;
  children.parent = undefined;
}

/** Otherwise an HNSW scan ends after `hnsw.ef_search` rows, however many the limit asks for or the filters drop. */
const keepScanning = sql`(select case when current_setting('hnsw.iterative_scan', true) = 'off' then set_config('hnsw.iterative_scan', 'strict_order', true) end) is distinct from ''`;

/** The nearest vectors, by the distance alone, since only that order comes from an index. Ties are broken above. */
function nearest(rows: Relation, count: Sql): Relation {
  const { order } = rows;
  const nearness = order[0]?.value.nearness;
  if (!order[0] || !nearness || nearness.isDescending !== order[0].isDescending || rows.lock) return rows;
  rows.limit = count;
  rows.keepsTies = true;
  // An index leaves out the rows without a vector, so a plan without one must too.
  rows.conditions.push(...nearness.present, keepScanning);
  const above = pushDown(rows);
  rows.order = [{ value: scalar(nearness.sql, order[0].value.type, false), isDescending: false }];
  return above;
}
