import { sql } from 'kysely';
import type { TextFunction, TextMatch } from '../expressions/operator-names';
import { whiteSpace } from '../expressions/regular-expressions';
import { asText } from '../relational/declared-types';
import { bound, encodeOperand, isNullParameter, toScalar, unsuitable } from '../relational/operands';
import { computedType, readsAsText, type ScalarType } from '../relational/scalar-types';
import { literal, type Sql } from '../relational/sql';
import { type ScalarValue, scalar, test, type Value } from '../relational/values';

export function textOperand(operator: string, value: Value, mayBeConverted = false): ScalarValue {
  const operand = toScalar(value, value.kind === 'parameter' ? computedType('string', `${operator}()`) : undefined);
  const { type } = operand;
  if (!readsAsText(type) || (type.converter && !mayBeConverted)) throw unsuitable(operator, type);
  return { ...operand, sql: asText(operand) };
}

const wildcards: Partial<Record<TextMatch, readonly [string, string]>> = {
  contains: ['%', '%'],
  startsWith: ['', '%'],
  endsWith: ['%', ''],
};

export function matchText(op: TextMatch, value: Value, pattern: Value): ScalarValue {
  const text = textOperand(op, value, true);
  if (isNullParameter(pattern)) return test(sql`false`, false);
  const operator = sql.raw(op === 'matches' ? '~' : op === 'ilike' ? 'ilike' : 'like');
  const isNullable = text.isNullable || pattern.kind !== 'parameter';
  return test(sql`${text.sql} ${operator} ${patternFor(op, text.type, pattern)}`, isNullable);
}

function patternFor(op: TextMatch, type: ScalarType, pattern: Value): Sql {
  const ends = wildcards[op];
  if (pattern.kind === 'parameter') {
    // A part of an enum's label is no value of the enum, so only a converter sees the member's own type.
    const operandType = type.converter && ends ? type : computedType('string', type.subject);
    const encode = (value: unknown): string => {
      const text = encodeOperand(operandType, value);
      return ends ? ends[0] + text.replace(/[\\%_]/g, '\\$&') + ends[1] : text;
    };
    return bound(pattern.node, encode, type.castType === 'citext' ? 'citext' : 'text');
  }
  const { sql: other } = textOperand(op, pattern);
  if (!ends) return other;
  const [special, replacement] = ['[\\\\%_]', '\\\\\\&'].map(literal);
  const escaped = sql`regexp_replace(${other}, ${special}, ${replacement}, 'g')`;
  return sql`(${sql.lit(ends[0])} || ${escaped} || ${sql.lit(ends[1])})`;
}

export function textFunction(op: TextFunction, args: readonly Value[], subject: string): ScalarValue {
  const operands = args.map((value) => textOperand(op, value));
  const { sql: text, isNullable } = operands[0] as ScalarValue;
  const type = computedType(op === 'length' ? 'integer' : 'string', subject);
  switch (op) {
    case 'concat':
      return scalar(sql`concat(${sql.join(operands.map((operand) => operand.sql))})`, type, false);
    case 'length':
      return scalar(sql`char_length(${text})::bigint`, type, isNullable);
    case 'trim':
      return scalar(
        sql`regexp_replace(${text}, ${literal(`^[${whiteSpace}]+|[${whiteSpace}]+$`)}, '', 'g')`,
        type,
        isNullable,
      );
    default:
      return scalar(sql`${sql.raw(op === 'toLowerCase' ? 'lower' : 'upper')}(${text})`, type, isNullable);
  }
}
