import { isVectorType, parseStoreType } from '@keelson/model';
import { sql } from 'kysely';
import type { Distance } from '../expressions/operator-names';
import { toScalar, unsuitable } from '../relational/operands';
import { computedType } from '../relational/scalar-types';
import { type ScalarValue, scalar, type Value } from '../relational/values';

const symbols: Record<Distance, string> = { cosineDistance: '<=>', l2Distance: '<->', innerProduct: '<#>' };

/**
 * An index on vectors gives only some of the rows, so the value is written in a way that no index matches. `take`
 * alone asks for the index, through `nearness`.
 */
export function distance(op: Distance, left: Value, right: Value, subject: string): ScalarValue {
  const a = toScalar(left);
  if (!isVectorType(parseStoreType(a.type.castType))) throw unsuitable(op, a.type);
  const b = toScalar(right, a.type);
  const indexed = sql`(${a.sql} ${sql.raw(symbols[op])} ${b.sql})`;
  // pgvector negates the inner product, so that an index can sort by it.
  const isNegated = op === 'innerProduct';
  const value = isNegated ? sql`(0 - ${indexed})` : sql`(0 + ${indexed})`;
  const result = scalar(value, computedType('double', subject), a.isNullable || b.isNullable);
  const present = [a, b].filter((vector) => vector.isNullable).map((vector) => sql`${vector.sql} is not null`);
  return { ...result, nearness: { sql: indexed, isDescending: isNegated, present } };
}
