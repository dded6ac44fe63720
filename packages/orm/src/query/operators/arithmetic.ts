import type { ValueKind } from '@keelson/model';
import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import type { Arithmetic, NumberFunction } from '../expressions/operator-names';
import { asDeclared } from '../relational/declared-types';
import { isNullParameter, isUntyped, toScalar, typeOfClass, unsuitable } from '../relational/operands';
import { computedType, isNumber, isWhole, type ScalarType } from '../relational/scalar-types';
import { cast, type Sql } from '../relational/sql';
import { type Nearness, type Pair, type ScalarValue, scalar, type Value } from '../relational/values';

const symbols: Record<Arithmetic, string> = { add: '+', subtract: '-', multiply: '*', divide: '/', modulo: '%' };

/** A user's number keeps its own type, so that 1.5 beside an integer stays 1.5. */
export function numberOperand(
  operator: string,
  value: Value,
  beside: ScalarType | undefined,
  subject: string,
): ScalarValue {
  if (value.kind === 'scalar' && value.retype && !isNumber(value.type)) {
    return value.retype((branch) => numberOperand(operator, branch, beside, subject));
  }
  if (value.kind !== 'parameter') {
    const operand = toScalar(value);
    if (isNumber(operand.type)) return asDeclared(operand);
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

/** The type of a result. A whole number may be held in a numeric, as a sum is, and then so is the result. */
function resultType(kind: ValueKind, operands: readonly ScalarValue[], subject: string): ScalarType {
  const type = computedType(kind, subject);
  const isWide = type.castType === 'bigint' && operands.some((operand) => operand.type.castType === 'numeric');
  return isWide ? { ...type, castType: 'numeric' } : type;
}

/** Two numbers in the one type that holds both. */
export function commonNumbers(operator: string, left: Value, right: Value, subject: string): Pair {
  const pair = numberPair(operator, left, right, subject);
  const type = resultType(commonKind(pair[0].type, pair[1].type, subject), pair, subject);
  return pair.map((value) => scalar(widened(value, type), type, value.isNullable)) as Pair;
}

function numberPair(operator: string, left: Value, right: Value, subject: string): Pair {
  // Text that arithmetic starts from can only be a Decimal.
  const beside = right.kind === 'scalar' ? right.type : undefined;
  const isText = left.kind === 'parameter' ? left.node.tag === 'string' : isUntyped(left);
  const a = numberOperand(operator, left, isText ? computedType('decimal', subject) : beside, subject);
  return [a, numberOperand(operator, right, a.type, subject)];
}

export function arithmetic(op: Arithmetic, left: Value, right: Value, subject: string): ScalarValue {
  const [a, b] = numberPair(op, left, right, subject);
  let kind = commonKind(a.type, b.type, subject);
  if (op === 'divide' && kind !== 'decimal' && kind !== 'bigint') kind = 'double';
  const type = resultType(kind, [a, b], subject);
  const isNullable = a.isNullable || b.isNullable;
  if (op === 'modulo' && kind === 'double') {
    return scalar(cast(sql`(${asNumeric(a)} % ${asNumeric(b)})`, type.castType), type, isNullable);
  }
  const isWide = kind === 'bigint' && type.castType === 'numeric';
  const [x, y] = [widened(a, type), widened(b, type)];
  const result = isWide && op === 'divide' ? sql`div(${x}, ${y})` : sql`(${x} ${sql.raw(symbols[op])} ${y})`;
  return { ...scalar(result, type, isNullable), nearness: shiftedNearness(op, left, right) };
}

/** A similarity such as `1 - distance` sorts as the distance does, so the same index serves it. */
function shiftedNearness(op: Arithmetic, left: Value, right: Value): Nearness | undefined {
  const [constant, measure] = left.kind === 'parameter' ? [left, right] : [right, left];
  const nearness = measure.kind === 'scalar' ? measure.nearness : undefined;
  if (!nearness || constant.kind !== 'parameter' || (op !== 'add' && op !== 'subtract')) return undefined;
  return op === 'subtract' && measure === right ? { ...nearness, isDescending: !nearness.isDescending } : nearness;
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
    const type = resultType(kind, [operand], subject);
    return scalar(sql`abs(${widened(operand, type)})`, type, operand.isNullable);
  }
  // On numeric, a half goes away from zero; on a float it would go to the even neighbour.
  const args = places ? sql`${asNumeric(operand)}, ${toScalar(places).sql}` : asNumeric(operand);
  const type = computedType(kind, subject);
  return scalar(cast(sql`${sql.raw(op)}(${args})`, type.castType), type, operand.isNullable);
}
