import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import type { DocumentOperator } from '../expressions/operator-names';
import { bound, encodeOperand, isNullParameter, toScalar, unsuitable } from '../relational/operands';
import { computedType, type ScalarType } from '../relational/scalar-types';
import type { Sql } from '../relational/sql';
import { type ScalarValue, scalar, test, type Value } from '../relational/values';
import { jsonPart, plainJson } from './json-paths';

// Operators on arrays and on Json<T> members.

export function isDocument({ type }: ScalarValue): boolean {
  return type.isArray || type.kind === 'json';
}

export function documentContains(document: ScalarValue, part: Value): ScalarValue {
  const { type } = document;
  if (!type.isArray) return test(sql`${plainJson(document)} @> ${soughtPart(type, part)}::jsonb`, true);
  if (isNullParameter(part)) return test(sql`array_position(${document.sql}, null) is not null`, false);
  if (part.kind === 'parameter') {
    // `@>` can use a GIN index, which `= any` cannot.
    const element = bound(part.node, (value) => encodeOperand(type, [value]), type.castType);
    return test(sql`${document.sql} @> ${element}`, document.isNullable);
  }
  return test(sql`array_position(${document.sql}, ${toScalar(part).sql}) is not null`, false);
}

/** JSON leaves out a member that is `undefined`, which here would drop a condition. */
function soughtPart(type: ScalarType, part: Value): Sql {
  if (part.kind !== 'parameter' || isNullParameter(part)) return toScalar(part, type).sql;
  const refuseUndefined = (key: string, member: unknown): unknown => {
    if (member !== undefined) return member;
    throw new QueryError(
      'invalidValue',
      `contains() on ${type.subject} was given undefined for ${JSON.stringify(key)}. Give a value or null, or leave it out.`,
    );
  };
  const encode = (value: unknown): string => {
    const text = encodeOperand(type, value);
    if (!type.converter) JSON.stringify(value, refuseUndefined);
    return text;
  };
  return bound(part.node, encode, type.castType);
}

export function arrayLength(array: ScalarValue, subject: string): ScalarValue {
  if (!array.type.isArray) throw unsuitable('length', array.type);
  const length = array.type.castType.endsWith('[]')
    ? sql`cardinality(${array.sql})`
    : sql`jsonb_array_length(${array.sql}::jsonb)`;
  return scalar(sql`${length}::bigint`, computedType('integer', subject), array.isNullable);
}

export function documentOperator(op: DocumentOperator, document: ScalarValue, operand: Value): ScalarValue {
  const { type } = document;
  if (op === 'containsAll' || op === 'containsAny') {
    if (!type.isArray) throw unsuitable(op, type);
    return test(
      sql`${document.sql} ${sql.raw(op === 'containsAll' ? '@>' : '&&')} ${toScalar(operand, type).sql}`,
      true,
    );
  }
  if (type.kind !== 'json' || type.isArray || type.converter) throw unsuitable(op, type);
  const key = toScalar(operand);
  if (op === 'hasKey') return test(sql`${plainJson(document)} ? ${key.sql}`, true);
  return jsonPart(document, key);
}
