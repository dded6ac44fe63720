import { sql } from 'kysely';
import type { Node } from '../expressions/nodes';
import { hasEquality, withEquality } from '../operators/comparable-pairs';
import { toScalar } from '../relational/operands';
import { Relation } from '../relational/relation';
import { computedType } from '../relational/scalar-types';
import { type Scope, seenThrough } from '../relational/scope';
import { cast, type Sql } from '../relational/sql';
import { aggregable, type Expose, pushDown, viewFrom } from '../relational/subqueries';
import {
  type GroupValue,
  isIndexed,
  partsOf,
  type ScalarValue,
  scalar,
  type Value,
  type View,
} from '../relational/values';
import { evaluate } from './callbacks';
import { belongTo } from './members';

function scalarParts(value: Value, operator: string, entityParts: 'key' | 'columns'): ScalarValue[] {
  return partsOf(value, operator, entityParts).map((part) => toScalar(part));
}

/** A type that the user defined may have no equality either, and an entity's key tells it apart without it. */
function isComparable(part: ScalarValue): boolean {
  return hasEquality(part) && !part.type.isCustom;
}

/** Makes one row of all those that have the same key, and gives the key as that row has it. */
export function collapse(rows: Relation, key: Value, operator: string): Value {
  const identity = scalarParts(key, operator, 'key').map(withEquality);
  const parts = [...identity, ...scalarParts(key, operator, 'columns').filter(isComparable)];
  const grouped = new Set(parts.map((part) => part.sql));
  rows.groupBy = grouped.size > 0 ? [...grouped] : [sql`1::integer`];
  rows.link = undefined;
  rows.hasOwnOrder = false;
  rows.identity = () => identity;
  return viewFrom(rows, (column, castType) =>
    grouped.has(column) ? column : cast(sql`min(${column}::text)`, castType),
  )(key);
}

export function distinct(input: Relation): Relation {
  const relation = aggregable(input);
  const { element } = relation;
  const parts = scalarParts(element, 'distinct', 'columns');
  const dropped = relation.order.findIndex((term) => !parts.some((part) => part.sql === term.value.sql));
  if (dropped >= 0) relation.order.length = dropped;
  if (!parts.every(isComparable)) {
    relation.element = collapse(relation, element, 'distinct');
    relation.groupBy = [...new Set([...relation.groupBy, ...relation.order.map((term) => term.value.sql)])];
    return pushDown(relation);
  }
  relation.isDistinct = true;
  relation.link = undefined;
  relation.hasOwnOrder = false;
  relation.identity = () => partsOf(element, 'distinct', 'key');
  return pushDown(relation, parts);
}

/** Later steps work on a select around the grouping one. Postgres moves their conditions into its `having`. */
export function group(input: Relation, lambda: Node, scope: Scope, reopen: (view: View) => Relation): Relation {
  const [rows, given] = evaluate(aggregable(input), lambda, scope);
  const { element, order, identity } = rows;
  const isLookedUp =
    given.kind === 'scalar' && isIndexed(given) && !given.isNullable && rows.depth === 0 && !rows.hasJoins;
  const key = collapse(rows, given, 'groupBy');
  const lookUpItems = (view: View): Relation => {
    const [items, own] = evaluate(reopen(view), lambda, seenThrough(scope, view));
    belongTo(items, [toScalar(own).sql], [toScalar(view(key)).sql]);
    return items;
  };
  const value: GroupValue = {
    kind: 'group',
    key,
    aggregate: (build) => build(element, rows, value),
    open: isLookedUp ? lookUpItems : (view) => gatheredItems({ element, order, identity }, rows, view),
  };
  rows.order = [];
  rows.element = value;
  const groups = pushDown(rows);
  groups.isAllGroups = true;
  return groups;
}

/**
 * Without an index on the key, looking up a group's rows would read them all again for each group. So the grouping
 * gathers the columns that are asked for into arrays, which all get their rows in the same order.
 */
function gatheredItems(
  source: Pick<Relation, 'element' | 'order' | 'identity'>,
  rows: Relation,
  outer: View,
): Relation {
  const alias = rows.translation.alias();
  const arrays: Sql[] = [];
  const items = new Relation(rows.translation, () => {
    const names = arrays.map((_, index) => sql.id(`c${index}`));
    return sql`unnest(${sql.join(arrays)}) as ${sql.id(alias)}(${sql.join(names)})`;
  });
  const expose: Expose = (column, castType) => {
    // `unnest` would take an array or a composite value apart.
    const isPlain = plainTypes.test(castType);
    const type = { ...computedType('string', 'the group'), castType: `${isPlain ? castType : 'text'}[]` };
    const array = outer(scalar(sql`array_agg(${isPlain ? column : cast(column, 'text')})`, type, false));
    const item = sql.id(alias, `c${arrays.push(array.sql) - 1}`);
    return isPlain ? item : cast(item, castType);
  };
  const view = viewFrom(items, expose);
  const identity = source.identity().map(view);
  if (identity.length === 0) expose(sql`true`, 'boolean');
  items.identity = () => identity;
  items.order = source.order.map((term) => ({ ...term, value: view(term.value) }));
  items.element = view(source.element);
  return items;
}

const plainTypes =
  /^(text|varchar|character varying|(small|big)int|integer|numeric|double precision|real|boolean|uuid|date|timestamp[a-z ]*|jsonb?|bytea)$/;
