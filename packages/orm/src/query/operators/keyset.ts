import { sql } from 'kysely';
import type { SortTerm } from '../relational/relation';
import { extraPlaceholder, type Sql } from '../relational/sql';

/**
 * The rows that come after a position in an order. The position's values are the statement's extras, in the order
 * of the terms; which of them are null is part of the shape. Nulls sort last going up, and first going down.
 */
export function afterPosition(order: readonly SortTerm[], isNullAt: readonly boolean[]): Sql {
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
