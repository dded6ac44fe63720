import type { ValueKind } from '@keelson/model';
import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import type { Arithmetic, NumberFunction } from '../expressions/nodes';
import { isNullParameter, toScalar, typeOfClass, unsuitable } from '../relational/operands';
import { computedType, isNumber, isWhole, type ScalarType } from '../relational/scalar-types';
import { cast, type Sql } from '../relational/sql';
import { type ScalarValue, scalar, type Value } from '../relational/values';

const symbols: Record<Arithmetic, string> = { add: '+', subtract: '-', multiply: '*', divide: '/', modulo: '%' };

/** A user's number keeps its own type, so that 1.5 beside an integer stays 1.5. */
function numberOperand(operator: string, value: Value, beside: ScalarType | undefined, subject: string): ScalarValue {
  if (value.kind !== 'parameter') {
    const operand = toScalar(value);
    if (isNumber(operand.type)) return operand;
    throw unsuitable(operator, operand.type);
  }
  if (isNullParameter(value)) return toScalar(value, beside);
  let type = typeOfClass(value.node.tag, subject);
  if (type.kind === 'string' && beside?.kind === 'decimal') type = computedType('decimal', subject);
  if (type.kind === 'double' && beside?.kind === 'numeric') type = computedType('numeric', subject);
  if (isNumber(type)) return toScalar(value, type);
  throw new QueryError('invalidValue', `${subject} takes a number, but was given a ${value.node.tag}.`);
}

/** The narrowest kind that holds both without loss. */
function commonKind(a: ScalarType, b: ScalarType, subject: string): ValueKind {
  const has = (kind: ValueKind): boolean => a.kind === kind || b.kind === kind;
  if (has('decimal')) return 'decimal';
  if (!has('bigint')) return has('double') ? 'double' : has('numeric') ? 'numeric' : 'integer';
  if (!has('double') && !has('numeric')) return 'bigint';
  throw new QueryError('invalidValue', `${subject} mixes a bigint with a fraction, which neither type can hold.`);
}

/** Postgres's own cast from a float keeps only 15 digits; its text keeps all. */
export function asNumeric(value: ScalarValue): Sql {
  if (value.type.castType === 'numeric') return value.sql;
  return cast(isWhole(value.type) ? value.sql : cast(value.sql, 'text'), 'numeric');
}

export function widened(value: ScalarValue, type: ScalarType): Sql {
  if (value.type.castType === type.castType) return value.sql;
  if (type.castType === 'numeric') return asNumeric(value);
  // A cast to bigint would round a `number` that is stored in some other type.
  if (type.castType === 'bigint' && !isWhole(value.type)) return value.sql;
  return cast(value.type.castType === 'real' ? cast(value.sql, 'text') : value.sql, type.castType);
}

function numberPair(operator: string, left: Value, right: Value, subject: string): [ScalarValue, ScalarValue] {
  const a = numberOperand(operator, left, right.kind === 'scalar' ? right.type : undefined, subject);
  return [a, numberOperand(operator, right, a.type, subject)];
}

export function arithmetic(op: Arithmetic, left: Value, right: Value, subject: string): ScalarValue {
  const [a, b] = numberPair(op, left, right, subject);
  let kind = commonKind(a.type, b.type, subject);
  if (op === 'divide' && kind !== 'decimal' && kind !== 'bigint') kind = 'double';
  const type = computedType(kind, subject);
  const isNullable = a.isNullable || b.isNullable;
  if (op === 'modulo' && kind === 'double') {
    return scalar(cast(sql`(${asNumeric(a)} % ${asNumeric(b)})`, type.castType), type, isNullable);
  }
  // A bigint may be held in a numeric, as a sum is, and then so is the result.
  const isWide = type.castType === 'bigint' && [a, b].some((operand) => operand.type.castType === 'numeric');
  const [x, y] = [widened(a, type), widened(b, type)];
  const result = isWide && op === 'divide' ? sql`div(${x}, ${y})` : sql`(${x} ${sql.raw(symbols[op])} ${y})`;
  return scalar(result, isWide ? { ...type, castType: 'numeric' } : type, isNullable);
}

export function numberFunction(
  op: NumberFunction,
  value: Value,
  places: Value | undefined,
  subject: string,
): ScalarValue {
  const operand = numberOperand(op, value, undefined, subject);
  const { kind } = operand.type;
  if (op === 'abs') {
    const type = computedType(kind, subject);
    return scalar(sql`abs(${widened(operand, type)})`, type, operand.isNullable);
  }
  // On numeric, a half goes away from zero; on a float it would go to the even neighbour.
  const args = places ? sql`${asNumeric(operand)}, ${toScalar(places).sql}` : asNumeric(operand);
  const type = computedType(kind, subject);
  return scalar(cast(sql`${sql.raw(op)}(${args})`, type.castType), type, operand.isNullable);
}

/** Gives the two branches of `coalesce` or `choose` one type. */
export function alternatives(operator: string, left: Value, right: Value, subject: string): [ScalarValue, ScalarValue] {
  const typed = [left, right].find((value) => value.kind !== 'parameter');
  const given = [left, right].find((value) => !isNullParameter(value)) ?? left;
  const like = toScalar(typed ?? given).type;
  if (isNumber(like)) {
    const pair = numberPair(operator, isNullParameter(left) ? toScalar(left, like) : left, right, subject);
    const type = computedType(commonKind(pair[0].type, pair[1].type, subject), subject);
    return pair.map((value) => scalar(widened(value, type), type, value.isNullable)) as typeof pair;
  }
  const [a, b] = [toScalar(left, like), toScalar(right, like)];
  if (a.type.converter === b.type.converter) return [a, b];
  throw new QueryError(
    'unsupported',
    `${operator}() mixes ${a.type.subject} and ${b.type.subject}, whose converters differ.`,
  );
}
