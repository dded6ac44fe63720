import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import { asDeclared, asText } from '../relational/declared-types';
import { isNullParameter, isUntyped, toScalar } from '../relational/operands';
import { computedType, isNumber, isTextColumn, readsAsText, type ScalarType } from '../relational/scalar-types';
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
  if (!convertAlike(a.type, b.type)) {
    throw new QueryError(
      'unsupported',
      `${operator}() mixes ${a.type.subject} and ${b.type.subject}, whose converters differ.`,
    );
  }
  const isSameType = a.type.castType === b.type.castType || (isTextColumn(a.type) && isTextColumn(b.type));
  if (isSameType && !a.type.fragment && !b.type.fragment) return [a, b];
  const isMixedText = a.type.kind !== b.type.kind && [a, b].every(({ type }) => readsAsText(type) && !type.converter);
  const text = (value: ScalarValue): ScalarValue =>
    scalar(asText(value), computedType('string', subject), value.isNullable);
  return [a, b].map(isMixedText ? text : asDeclared) as Pair;
}

function convertAlike({ converter: a }: ScalarType, { converter: b }: ScalarType): boolean {
  return a?.toDatabase === b?.toDatabase && a?.fromDatabase === b?.fromDatabase;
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
