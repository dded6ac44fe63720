import { sql } from 'kysely';
import { rangesAfter } from '../operators/keyset';
import { asDeclared } from '../relational/declared-types';
import type { Relation } from '../relational/relation';
import { extraPlaceholder } from '../relational/sql';
import type { RowLayout, RowsPlan, Shaper } from './row-layout';
import { elementShaper } from './value-shaper';

export interface PageRows extends RowsPlan {
  readonly shape: Shaper;
  /** The columns that hold a row's place in the order. */
  readonly positions: readonly number[];
}

/** The statement for the first page, or for the page after a position. Its extras are the position and the limit. */
export function planPageRows(
  relation: Relation,
  layout: RowLayout,
  isNullAt: readonly boolean[] | undefined,
): PageRows {
  relation.stabilize();
  relation.startFromOrder();
  // A cursor is compared as the declared type, so the rows must be sorted as that too.
  relation.order = relation.order.map((term) => {
    const { fragment, kind } = term.value.type;
    return fragment && kind !== 'integer' && kind !== 'bigint' ? { ...term, value: asDeclared(term.value) } : term;
  });
  const { order, conditions } = relation;
  relation.limit = extraPlaceholder(isNullAt?.length ?? 0, 'bigint');
  const shape = elementShaper(relation, layout);
  const positions = order.map(({ value }) => layout.positionOf(value.sql, value.type.castType));
  let ranges = isNullAt ? rangesAfter(order, isNullAt) : [];
  // Each range would lock a page of rows.
  if (relation.lock && ranges.length > 1) ranges = [sql`(${sql.join(ranges, sql` or `)})`];
  if (ranges.length <= 1) {
    conditions.push(...ranges);
    return { ...layout.compile(relation), shape, positions };
  }
  const plan = layout.compile(relation, (select) => {
    const at = conditions.length;
    const parts = ranges.map((range) => {
      conditions[at] = range;
      return select();
    });
    const terms = order.map(
      ({ isDescending }, index) => `${(positions[index] as number) + 1}${isDescending ? ' desc' : ''}`,
    );
    return sql`${sql.join(parts, sql` union all `)} order by ${sql.raw(terms.join(', '))} limit ${relation.limit}`;
  });
  return { ...plan, shape, positions };
}
