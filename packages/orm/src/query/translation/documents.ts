import { sql } from 'kysely';
import type { DocumentOperator } from '../expressions/nodes';
import { jsonAt } from './json-members';
import { bound, encodeOperand, isNullParameter, toScalar, unsuitable } from './operands';
import { computedType } from './scalar-types';
import { type ScalarValue, scalar, test, type Value } from './values';

// Operators on arrays and on Json<T> members.

export function isDocument({ type }: ScalarValue): boolean {
  return type.isArray || type.kind === 'json';
}

export function documentContains(document: ScalarValue, part: Value): ScalarValue {
  const { type } = document;
  if (!type.isArray) return test(sql`${document.sql}::jsonb @> ${toScalar(part, type).sql}::jsonb`, true);
  if (isNullParameter(part)) return test(sql`array_position(${document.sql}, null) is not null`, false);
  if (part.kind === 'parameter') {
    // `@>` can use a GIN index, which `= any` cannot.
    const element = bound(part.node, (value) => encodeOperand(type, [value]), type.castType);
    return test(sql`${document.sql} @> ${element}`, document.isNullable);
  }
  return test(sql`array_position(${document.sql}, ${toScalar(part).sql}) is not null`, false);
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
  if (op === 'hasKey') return test(sql`${document.sql}::jsonb ? ${key.sql}`, true);
  const at = key.type.kind === 'integer' ? sql`${key.sql}::integer` : key.sql;
  return scalar(jsonAt(document.sql, at), computedType('json', type.subject), true);
}
