import { sql } from 'kysely';
import { describe, type NodeOf } from '../expressions/nodes';
import { toScalar } from '../relational/operands';
import type { Relation, SortTerm } from '../relational/relation';
import { computedType } from '../relational/scalar-types';
import { partsOf, type ScalarValue, scalar, type Value } from '../relational/values';
import { aggregateOf, orderClause } from './aggregate-functions';
import { withEquality } from './comparable-pairs';

const rankings = { rowNumber: 'row_number', rank: 'rank', denseRank: 'dense_rank' } as const;

/** `args` are the values of the operands, the partition keys and the sort keys. */
export function windowFunction(node: NodeOf<'window'>, args: readonly Value[], rows: Relation): ScalarValue {
  const { name, operandCount, partitionCount, isDescending } = node.data;
  const subject = describe(node);
  const keysOf = (value: Value): ScalarValue[] =>
    partsOf(value, 'over', 'key').map((part) => withEquality(toScalar(part)));
  const partition = args.slice(operandCount, operandCount + partitionCount).flatMap(keysOf);
  const order = args
    .slice(operandCount + partitionCount)
    .flatMap((key, index) =>
      keysOf(key).map((value): SortTerm => ({ value, isDescending: isDescending[index] === true })),
    );
  // These tell tied rows apart, and must do so in the same way every time.
  if (name === 'rowNumber' || name === 'lag' || name === 'lead') {
    const tieBreaks = [...rows.order, ...rows.identity().map((value) => ({ value, isDescending: false }))];
    for (const term of tieBreaks) if (!order.some(({ value }) => value.sql === term.value.sql)) order.push(term);
  }
  const partitionClause = partition.length > 0 ? sql`partition by ${sql.join(partition.map((key) => key.sql))}` : sql``;
  const over = sql` over (${partitionClause}${orderClause(order)})`;
  const [operand, distance] = args as [Value, Value];
  switch (name) {
    case 'rowNumber':
    case 'rank':
    case 'denseRank':
      return scalar(sql`${sql.raw(rankings[name])}()${over}`, computedType('integer', subject), false);
    case 'lag':
    case 'lead': {
      const value = toScalar(operand);
      return scalar(sql`${sql.raw(name)}(${value.sql}, ${toScalar(distance).sql}::integer)${over}`, value.type, true);
    }
    default:
      return aggregateOf(name, operand, subject, over);
  }
}
