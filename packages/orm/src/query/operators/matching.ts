import { sql } from 'kysely';
import { isUntyped } from '../relational/operands';
import type { Relation } from '../relational/relation';
import { isNumber, readsAsText } from '../relational/scalar-types';
import { cast } from '../relational/sql';
import { isIndexed, type ScalarValue, test, type Value } from '../relational/values';
import { commonNumbers } from './arithmetic';
import { comparablePair } from './comparable-pairs';
import { equal, equalWholes } from './comparisons';

/** Whether an index can find the rows of this select that have a given value here. */
export function isLookedUp(value: Value, rows: Relation): boolean {
  if (value.kind !== 'scalar' || !isIndexed(value)) return false;
  return value.origin?.entity.home === rows && !value.origin.entity.isNullable;
}

/**
 * `equal`, for finding a row's partners among `rows`. Postgres can hash or merge on `=`, but not on the `or` that lets
 * null equal null, and would try every pair. Arrays of one value are equal in just that way.
 */
export function matches(left: Value, right: Value, rows: Relation): ScalarValue {
  if (isUntyped(left) || isUntyped(right)) return equal(left, right);
  if (left.kind !== 'scalar') return equalWholes(left, right, (a, b) => matches(a, b, rows));
  let [a, b] = comparablePair(left, right);
  if (!a.isNullable || !b.isNullable || a.type.isArray || isLookedUp(left, rows) || isLookedUp(right, rows)) {
    return equal(left, right);
  }
  if (isNumber(a.type) && isNumber(b.type)) [a, b] = commonNumbers('eq', a, b, a.type.subject);
  const isSameType = a.type.castType === b.type.castType;
  if (!isSameType && !(readsAsText(a.type) && readsAsText(b.type))) return equal(left, right);
  const castType = isSameType ? a.type.castType : 'text';
  const [x, y] = [a, b].map((value) => (isSameType && value.type.isCustom ? value.sql : cast(value.sql, castType)));
  return test(sql`array[${x}] = array[${y}]`, false);
}
