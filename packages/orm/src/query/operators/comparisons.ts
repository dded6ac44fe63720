import type { Property } from '@keelson/model';
import { sql } from 'kysely';
import { readMember } from '../../mapping/member-access';
import { QueryError } from '../errors/query-error';
import type { NodeOf } from '../expressions/nodes';
import type { Comparison } from '../expressions/operator-names';
import { asDeclared } from '../relational/declared-types';
import {
  bound,
  boundList,
  encodeOperand,
  encodingFor,
  isNullParameter,
  toScalar,
  unsuitable,
} from '../relational/operands';
import { typeOfProperty } from '../relational/scalar-types';
import { allOf } from '../relational/sql';
import { type EntityValue, partsOf, type ScalarValue, scalar, test, type Value } from '../relational/values';
import { comparablePair, isReal, roughly, withEquality } from './comparable-pairs';
import { compareJsonPart, jsonPartEquals } from './json-paths';

// A test may be null in SQL where JavaScript says false. `where` and `and` and `or` treat those alike, so only
// `not` and projections need to settle it, and plain comparisons stay fit for indexes.

export function negate(condition: ScalarValue): ScalarValue {
  const { sql: tested, isNullable, negation } = condition;
  const opposite = negation?.() ?? test(isNullable ? sql`(${tested}) is not true` : sql`not (${tested})`, false);
  return { ...opposite, negation: () => condition };
}

export function junction(op: 'and' | 'or', conditions: readonly ScalarValue[]): ScalarValue {
  const [only] = conditions;
  if (!only) return test(sql.lit(op === 'and'), false);
  if (conditions.length === 1) return only;
  const joined = sql.join(
    conditions.map((condition) => condition.sql),
    sql.raw(` ${op} `),
  );
  const isNullable = conditions.some((condition) => condition.isNullable);
  const negation = (): ScalarValue => junction(op === 'and' ? 'or' : 'and', conditions.map(negate));
  return { ...test(sql`(${joined})`, isNullable), negation };
}

export function isNull(value: Value): ScalarValue {
  if (value.kind === 'object' && !value.presence) return test(sql`false`, false);
  let parts = value.kind === 'parameter' ? [toScalar(value)] : partsOf(value, 'isNull', 'key');
  if (value.kind === 'object') parts = [value.presence as ScalarValue];
  if (value.kind === 'entity' && value.type.primaryKey) parts = parts.slice(0, 1);
  if (value.kind === 'owned' && value.owned.isRequired) {
    const { entity, owned } = value;
    return isNull(owned.holder ? { ...value, owned: owned.holder } : entity);
  }
  return test(allOf(parts.map((part) => sql`${toScalar(part).sql} is null`)), false);
}

const symbols = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;
const opposites = { gt: '<=', gte: '<', lt: '>=', lte: '>' } as const;

export function compare(op: Comparison, left: Value, right: Value): ScalarValue {
  if (op === 'eq') return equal(left, right);
  if (op === 'ne') return { ...notEqual(left, right), negation: () => equal(left, right) };
  const [a, b] = comparablePair(left, right);
  if (a.jsonPath && right.kind === 'parameter') return compareJsonPart(a.jsonPath, symbols[op], b.sql);
  const nullable = [a, b].filter((value) => value.isNullable);
  const exact = sql`${a.sql} ${sql.raw(symbols[op])} ${b.sql}`;
  const result = test(allOf([exact, ...roughly(left, symbols[op], right)]), nullable.length > 0);
  if (nullable.length === 0 || !nullable.every((value) => value.origin)) return result;
  const cases = [
    sql`${a.sql} ${sql.raw(opposites[op])} ${b.sql}`,
    ...nullable.map((value) => sql`${value.sql} is null`),
  ];
  return { ...result, negation: () => test(sql`(${sql.join(cases, sql` or `)})`, false) };
}

export function equal(left: Value, right: Value): ScalarValue {
  if (isNullParameter(right)) return isNull(left);
  if (isNullParameter(left)) return isNull(right);
  if (left.kind === 'parameter' && right.kind !== 'parameter') return equal(right, left);
  if (left.kind !== 'scalar' && left.kind !== 'parameter') return equalWholes(left, right);
  const [a, b] = comparablePair(left, right);
  if (a.jsonPath && right.kind === 'parameter') return jsonPartEquals(a.jsonPath, b.sql, right.node.tag === 'string');
  if (!a.isNullable || !b.isNullable) {
    return test(allOf([sql`${a.sql} = ${b.sql}`, ...roughly(left, '=', right)]), a.isNullable || b.isNullable);
  }
  return test(sql`(${a.sql} = ${b.sql} or ${a.sql} is null and ${b.sql} is null)`, true);
}

function notEqual(left: Value, right: Value): ScalarValue {
  if (left.kind !== 'scalar' || isNullParameter(right)) return negate(equal(left, right));
  const [a, b] = comparablePair(left, right);
  const operator = a.isNullable || b.isNullable ? 'is distinct from' : '<>';
  return test(sql`${a.sql} ${sql.raw(operator)} ${b.sql}`, false);
}

/** Entities are equal by key, and owned values and projections part by part. */
export function equalWholes(left: Value, right: Value, equalParts = equal): ScalarValue {
  const own = partsOf(left, 'eq', 'key');
  let other: ScalarValue[];
  if (right.kind === 'parameter' && left.kind === 'entity') other = keyOfInstance(left, right.node);
  else if (isSameSort(left, right)) other = partsOf(right, 'eq', 'key');
  else {
    throw new QueryError(
      'invalidValue',
      `eq() cannot compare this ${left.kind} value as a whole. Compare its members.`,
    );
  }
  return junction(
    'and',
    own.map((part, index) => equalParts(part, other[index] as ScalarValue)),
  );
}

function isSameSort(left: Value, right: Value): boolean {
  if (left.kind === 'entity') return right.kind === 'entity' && left.type.rootType === right.type.rootType;
  if (left.kind === 'object' && right.kind === 'object') {
    return [...left.fields.keys()].join() === [...right.fields.keys()].join() && !left.presence === !right.presence;
  }
  if (left.kind !== 'owned' || right.kind !== 'owned') return false;
  const paths = (owned: typeof left): string => [...owned.owned.members.keys()].join();
  return left.owned.construction.class === right.owned.construction.class && paths(left) === paths(right);
}

function comparableKey({ type }: EntityValue): readonly Property[] {
  if (type.primaryKey && !type.ownership) return type.primaryKey.properties;
  throw new QueryError('unsupported', `A ${type.name} has no key of its own to compare. Compare its members.`);
}

/** Encodes one part of the key of an instance. */
function keyEncoder(property: Property): (instance: unknown) => string {
  const type = typeOfProperty(property);
  return (instance) => {
    const key = typeof instance === 'object' ? readMember(instance as object, property) : undefined;
    if (key !== undefined && key !== null) return encodeOperand(type, key);
    throw new QueryError(
      'invalidValue',
      `A ${property.declaringType.name} is compared by key, and the value given has no ${property.name}. Save it first, or compare members.`,
    );
  };
}

function keyOfInstance(entity: EntityValue, node: NodeOf<'value'>): ScalarValue[] {
  return comparableKey(entity).map((property) => {
    const type = typeOfProperty(property);
    return scalar(bound(node, keyEncoder(property), type.castType, false), type, false);
  });
}

export function inList(value: Value, list: NodeOf<'list'>): ScalarValue {
  if (value.kind === 'entity') {
    const key = comparableKey(value);
    const arrays = key.map((property) =>
      boundList(list, { castType: typeOfProperty(property).castType, encode: keyEncoder(property), isKey: true }),
    );
    return test(
      sql`(${sql.join(key.map(value.column))}) in (select * from unnest(${sql.join(arrays)}))`,
      value.isNullable,
    );
  }
  const given = toScalar(value);
  if (given.type.isArray) throw unsuitable('in', given.type);
  const isWholeNumber = given.type.kind === 'integer' || given.type.kind === 'bigint';
  const operand = withEquality((given.type.fragment && !isWholeNumber) || isReal(given) ? asDeclared(given) : given);
  const values = boundList(list, encodingFor(operand.type, list.tag));
  return test(sql`${operand.jsonPath?.asJson ?? operand.sql} = any(${values})`, operand.isNullable);
}
