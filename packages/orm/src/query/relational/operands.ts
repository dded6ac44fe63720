import type { ValueKind } from '@keelson/model';
import { encodeArray } from '@keelson/postgres';
import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import type { NodeOf } from '../expressions/nodes';
import { classOf, type ValueClass } from '../expressions/operands';
import { computedType, isNumber, isWhole, type ScalarType } from './scalar-types';
import { cast, placeholder, type Sql, typedLike } from './sql';
import { type ScalarValue, scalar, test, type Value } from './values';

const kindsOfClasses: Partial<Record<ValueClass, ValueKind>> = {
  int32: 'integer',
  int53: 'integer',
  float: 'double',
  bigint: 'bigint',
  string: 'string',
  null: 'string',
  boolean: 'boolean',
  date: 'timestamp',
  bytes: 'bytes',
};

/** Any number can be compared with a whole one, as in JavaScript. Only a fraction keeps an index from being used. */
const numberCasts: Partial<Record<string, string>> = { int32: 'integer', int53: 'bigint', float: 'numeric' };

export interface Encoding {
  readonly castType: string;
  readonly encode: (value: unknown) => string;
  readonly isCustom?: boolean;
  readonly isKey?: boolean | undefined;
}

/** How values of a class are bound beside a member. */
export function encodingFor(type: ScalarType, valueClass: string): Encoding {
  const { castType, isKey } = type;
  const isExact = isWhole(type) || (isNumber(type) && (castType === 'numeric' || type.isCustom));
  const numberCast = (type.kind === 'integer' || type.kind === 'decimal') && isExact && numberCasts[valueClass];
  if (numberCast) return { castType: numberCast, encode: String, isKey };
  const isCustom = type.isCustom && !type.isArray;
  return { castType, encode: (value) => encodeOperand(type, value), isCustom, isKey };
}

/** A cast to a domain would check or cut a value that is only compared, so that takes the domain's base type. */
export function asOperand(value: Sql, { castType, isCustom }: Omit<Encoding, 'encode'>): Sql {
  return isCustom ? typedLike(value, cast(sql`null`, castType)) : cast(value, castType);
}

export function encodeOperand(type: ScalarType, value: unknown): string {
  if (typeof value === 'object' && !type.converter && type.kind !== 'json') {
    const found = classOf(value);
    if (found === 'object' || (found === 'array' && !type.isArray)) {
      throw new QueryError(
        'invalidValue',
        `${type.subject} was compared with an ${found}, where a single value is expected. Operators such as gt() and in() go in a callback.`,
      );
    }
  }
  return type.codec.encodeOperand(value);
}

export function bound(node: NodeOf<'value'>, encode: Encoding['encode'], castType?: string, shapesPlan = true): Sql {
  const { slot } = node;
  return placeholder((values) => encode(values[slot]), castType, shapesPlan);
}

export function boundList(node: NodeOf<'list'>, encoding: Encoding): Sql {
  const { slot } = node;
  const { castType, encode, isCustom, isKey } = encoding;
  const bind = (values: readonly unknown[]): string =>
    encodeArray((values[slot] as unknown[]).map((value) => encode(value)));
  if (!isCustom) return placeholder(bind, `${castType}[]`, !isKey);
  return typedLike(placeholder(bind, undefined, !isKey), sql`array[${asOperand(sql`null`, encoding)}]`);
}

/** A limit or an offset. */
export function boundCount(node: NodeOf<'value'>): Sql {
  return bound(node, String, numberCasts[node.tag], false);
}

/** Whether the value has no type until it meets another. */
export function isUntyped(value: Value): boolean {
  return value.kind === 'parameter' || (value.kind === 'scalar' && value.retype !== undefined);
}

export function isNullParameter(value: Value): boolean {
  return value.kind === 'parameter' && value.node.tag === 'null';
}

/** The type of a user's value that meets no member. */
export function typeOfClass(valueClass: string, subject = 'An operator'): ScalarType {
  const kind = kindsOfClasses[valueClass as ValueClass];
  if (kind) return computedType(kind, subject);
  throw new QueryError('invalidValue', `${subject} was given an ${valueClass}, where a single value is expected.`);
}

// The same object each time, since `distinct` and `order by` match their terms by identity.
const testValues = new WeakMap<ScalarValue, ScalarValue>();

/** A single value. A user's value is bound with the type `like`, where that is given. */
export function toScalar(value: Value, like?: ScalarType): ScalarValue {
  if (value.kind === 'parameter') {
    const type = like ?? typeOfClass(value.node.tag);
    const encoding = encodingFor(type, value.node.tag);
    const isNull = isNullParameter(value);
    const operand = isNull ? sql`null` : bound(value.node, encoding.encode, undefined, !encoding.isKey);
    return scalar(asOperand(operand, encoding), type.fragment ? { ...type, fragment: undefined } : type, isNull);
  }
  if (value.kind !== 'scalar') {
    const what = value.kind === 'entity' ? `A whole ${value.type.name}` : `A whole ${value.kind} value`;
    throw new QueryError('unsupported', `${what} was used where a single value is needed. Name one of its members.`);
  }
  if (like && value.retype) return value.retype((branch) => toScalar(branch, like));
  if (!value.isTest) return value;
  const known = testValues.get(value);
  if (known) return known;
  const settled = scalar(value.isNullable ? sql`((${value.sql}) is true)` : sql`(${value.sql})`, value.type, false);
  testValues.set(value, settled);
  return settled;
}

/** A value for `where`, in which null counts as false. */
export function toCondition(value: Value): ScalarValue {
  if (value.kind === 'scalar' && value.isTest) return value;
  const { sql: operand, type, isNullable } = toScalar(value);
  if (type.converter) {
    const truth = placeholder(() => type.codec.encodeOperand(true), type.castType, true);
    return test(sql`${operand} = ${truth}`, isNullable);
  }
  if (type.kind === 'boolean' && !type.isArray) {
    const isPlain = isNullable && value.kind === 'scalar' && value.origin;
    const negation = isPlain ? () => test(sql`(not ${operand} or ${operand} is null)`, false) : undefined;
    return { ...test(operand, isNullable), negation };
  }
  throw new QueryError(
    'misusedExpression',
    `${type.subject} is not a condition. Compare it, with eq() or isNotNull().`,
  );
}

export function unsuitable(operator: string, type: ScalarType): QueryError {
  const reason = type.converter
    ? 'it has a converter, and Postgres sees only the stored value. Use an sql fragment to work on that'
    : `it is stored as ${type.castType}`;
  return new QueryError('unsupported', `${operator}() does not work on ${type.subject}: ${reason}.`);
}
