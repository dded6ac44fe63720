import type { ValueKind } from '@keelson/model';
import { encodeArray } from '@keelson/postgres';
import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import type { NodeOf } from '../expressions/nodes';
import { classOf, type ValueClass } from '../expressions/operands';
import { computedType, isNumber, isWhole, type ScalarType } from './scalar-types';
import { cast, placeholder, type Sql } from './sql';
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

interface Encoding {
  readonly castType: string;
  readonly encode: (value: unknown) => string;
}

/** How values of a class are bound beside a member. */
export function encodingFor(type: ScalarType, valueClass: string): Encoding {
  const isExact = isWhole(type) || (isNumber(type) && type.castType === 'numeric');
  const numberCast = type.kind === 'integer' && isExact ? numberCasts[valueClass] : undefined;
  if (numberCast) return { castType: numberCast, encode: String };
  return { castType: type.castType, encode: (value) => encodeOperand(type, value) };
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

export function bound(node: NodeOf<'value'>, encode: (value: unknown) => string, castType?: string): Sql {
  const { slot } = node;
  return placeholder((values) => encode(values[slot]), castType);
}

export function boundList(node: NodeOf<'list'>, { castType, encode }: Encoding): Sql {
  const { slot } = node;
  return placeholder(
    (values) => encodeArray((values[slot] as unknown[]).map((value) => encode(value))),
    `${castType}[]`,
  );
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
    if (isNullParameter(value)) return scalar(cast(sql`null`, type.castType), type, true);
    const { castType, encode } = encodingFor(type, value.node.tag);
    return scalar(bound(value.node, encode, castType), type, false);
  }
  if (value.kind !== 'scalar') {
    const what = value.kind === 'entity' ? `A whole ${value.type.name}` : `A whole ${value.kind} value`;
    throw new QueryError('unsupported', `${what} was used where a single value is needed. Name one of its members.`);
  }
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
    const truth = placeholder(() => type.codec.encodeOperand(true), type.castType);
    return test(sql`${operand} = ${truth}`, isNullable);
  }
  if (type.kind === 'boolean' && !type.isArray) return test(operand, isNullable);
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
