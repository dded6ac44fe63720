import { sql } from 'kysely';
import type { SortTerm } from '../relational/relation';
import { allOf, extraPlaceholder, type Sql } from '../relational/sql';

/**
 * The rows after a position, as conditions that no row meets two of. An index cannot start at "beyond this value, or
 * null", so an order by columns that may be null is cut into ranges that it can start at.
 */
export function rangesAfter(order: readonly SortTerm[], isNullAt: readonly boolean[]): Sql[] {
  if (!order.every(({ value }) => value.origin) || !order.some(({ value }) => value.isNullable)) {
    return [afterPosition(order, isNullAt)];
  }
  const position = order.map(({ value }, index) => extraPlaceholder(index, value.type.castType));
  const ranges: Sql[] = [];
  const ties: Sql[] = [];
  for (const [index, { value, isDescending }] of order.entries()) {
    const add = (range: Sql): unknown => ranges.push(allOf([...ties, range]));
    if (isNullAt[index]) {
      if (isDescending) add(sql`${value.sql} is not null`);
      ties.push(sql`${value.sql} is null`);
      continue;
    }
    if (value.isNullable && !isDescending) add(sql`${value.sql} is null`);
    const isLast = order.slice(index + 1).every((term) => term.isDescending === isDescending && !term.value.isNullable);
    const end = isLast ? order.length : index + 1;
    const columns = order.slice(index, end).map((term) => term.value.sql);
    add(sql`(${sql.join(columns)}) ${sql.raw(isDescending ? '<' : '>')} (${sql.join(position.slice(index, end))})`);
    if (isLast) break;
    ties.push(sql`${value.sql} = ${position[index]}`);
  }
  return ranges.length > 0 ? ranges : [sql`false`];
}

/**
 * The rows that come after a position in an order. The position's values are the statement's extras, in the order
 * of the terms; which of them are null is part of the shape. Nulls sort last going up, and first going down.
 */
function afterPosition(order: readonly SortTerm[], isNullAt: readonly boolean[]): Sql {
  const position = order.map(({ value }, index) => extraPlaceholder(index, value.type.castType));
  const isDescending = order[0]?.isDescending;
  if (order.every((term) => term.isDescending === isDescending && !term.value.isNullable)) {
    const row = sql.join(order.map((term) => term.value.sql));
    return sql`(${row}) ${sql.raw(isDescending ? '<' : '>')} (${sql.join(position)})`;
  }
  return order.reduceRight<Sql>((rest, { value, isDescending }, index) => {
    const column = value.sql;
    if (isNullAt[index])
      return isDescending ? sql`(${column} is not null or ${rest})` : sql`(${column} is null and ${rest})`;
    const [beyond, at] = [sql.raw(isDescending ? '<' : '>'), position[index]];
    // The first test is implied by the second, but an index can use it.
    const after = sql`(${column} ${beyond}= ${at} and (${column} ${beyond} ${at} or ${rest}))`;
    return value.isNullable && !isDescending ? sql`(${after} or ${column} is null)` : after;
  }, sql`false`);
}
