import { sql } from 'kysely';
import type { Aggregate } from '../expressions/operator-names';
import { asDeclared } from '../relational/declared-types';
import { toScalar, unsuitable } from '../relational/operands';
import type { SortTerm } from '../relational/relation';
import { computedType, isNumber } from '../relational/scalar-types';
import { cast, type Sql } from '../relational/sql';
import { partsOf, type ScalarValue, scalar, type Value } from '../relational/values';
import { asNumeric, widened } from './arithmetic';
import { withEquality } from './comparable-pairs';
import { textOperand } from './text';
import { numberAsText } from './text-parts';

/** An aggregate function over the values of a select's rows. `filter` is SQL's `filter` or `over` clause, or empty. */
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

/** Postgres skips null, which a `Set` counts. It does not skip a row of nulls. */
export function distinctCount(element: Value, subject: string, filter: Sql = sql``): ScalarValue {
  const parts = partsOf(element, 'distinct', 'key').map((part) => withEquality(toScalar(part)));
  const [only] = parts;
  const value =
    parts.length === 1 && !only?.isNullable ? only?.sql : sql`row(${sql.join(parts.map((part) => part.sql))})`;
  return scalar(sql`count(distinct ${value})${filter}`, computedType('integer', subject), false);
}

export function joinedText(element: Value, separator: Value, order: readonly SortTerm[], subject: string): ScalarValue {
  const value = toScalar(element);
  const text = isNumber(value.type) ? numberAsText(value, subject) : textOperand('stringJoin', value);
  const parts = sql`coalesce(${text.sql}, ''), ${textOperand('stringJoin', separator).sql}`;
  return scalar(sql`coalesce(string_agg(${parts}${orderClause(order)}), '')`, computedType('string', subject), false);
}

export function orderClause(order: readonly SortTerm[]): Sql {
  const terms = order.map(({ value, isDescending }) => (isDescending ? sql`${value.sql} desc` : value.sql));
  return terms.length === 0 ? sql`` : sql` order by ${sql.join(terms)}`;
}
