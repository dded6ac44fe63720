import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import { asDeclared } from '../relational/declared-types';
import { isNullParameter, isUntyped, toScalar } from '../relational/operands';
import { computedType, isNumber, isTextColumn, type ScalarType } from '../relational/scalar-types';
import type { Sql } from '../relational/sql';
import { type Pair, type ScalarValue, scalar, type Value } from '../relational/values';
import { commonNumbers } from './arithmetic';

/** Gives one type to two values, of which each row takes one: in `coalesce`, `choose` and set operations. */
export function alternatives(operator: string, left: Value, right: Value, subject: string): Pair {
  const typed = [left, right].find((value) => !isUntyped(value));
  const given = [left, right].find((value) => !isNullParameter(value)) ?? left;
  const like = typed ? toScalar(typed).type : ownType(given, subject);
  if (isNumber(like)) {
    return commonNumbers(operator, isNullParameter(left) ? toScalar(left, like) : left, right, subject);
  }
  const [a, b] = [toScalar(left, like), toScalar(right, like)];
  if (a.type.converter !== b.type.converter) {
    throw new QueryError(
      'unsupported',
      `${operator}() mixes ${a.type.subject} and ${b.type.subject}, whose converters differ.`,
    );
  }
  const isSameType = a.type.castType === b.type.castType || (isTextColumn(a.type) && isTextColumn(b.type));
  return isSameType && !a.type.fragment && !b.type.fragment ? [a, b] : [asDeclared(a), asDeclared(b)];
}

function ownType(value: Value, subject: string): ScalarType {
  const isDocument = value.kind === 'parameter' && ['object', 'array'].includes(value.node.tag);
  return isDocument ? computedType('json', subject) : toScalar(value).type;
}

export function coalesce(left: Value, right: Value, subject: string): ScalarValue {
  const [a, b] = alternatives('coalesce', left, right, subject);
  return scalar(sql`coalesce(${a.sql}, ${b.sql})`, a.type, a.isNullable && b.isNullable);
}

export function choose(condition: Sql, left: Value, right: Value, subject: string): ScalarValue {
  const chosen = ([a, b]: Pair): ScalarValue =>
    scalar(sql`case when ${condition} then ${a.sql} else ${b.sql} end`, a.type, a.isNullable || b.isNullable);
  const own = chosen(alternatives('choose', left, right, subject));
  if (!isUntyped(left) || !isUntyped(right)) return own;
  return { ...own, retype: (bind) => chosen([bind(left), bind(right)]) };
}
