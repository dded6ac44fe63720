import { sql } from 'kysely';
import type { TextPart } from '../expressions/operator-names';
import { isNullParameter } from '../relational/operands';
import { computedType } from '../relational/scalar-types';
import { cast, type Sql } from '../relational/sql';
import { type ScalarValue, scalar, type Value } from '../relational/values';
import { numberOperand, widened } from './arithmetic';
import { textOperand } from './text';

// JavaScript's string methods, at whose edges Postgres's functions of the same names differ.

export function textPart(op: TextPart, [first, ...rest]: readonly Value[], subject: string): ScalarValue {
  const own = textOperand(op, first as Value);
  let { isNullable } = own;
  const textAt = (index: number): Sql => {
    const operand = textOperand(op, rest[index] as Value);
    isNullable ||= operand.isNullable;
    return plainText(operand);
  };
  const placeAt = (index: number): Sql => place(op, rest[index] as Value, subject);
  const text = plainText(own);
  const result = (value: Sql): ScalarValue =>
    scalar(value, computedType(op === 'indexOf' ? 'integer' : 'string', subject), isNullable);
  switch (op) {
    case 'substring': {
      const start = placeAt(0);
      if (rest.length === 1) return result(sql`substr(${text}, ${start} + 1)`);
      const end = placeAt(1);
      return result(sql`substr(${text}, least(${start}, ${end}) + 1, abs(${end} - ${start}))`);
    }
    case 'indexOf':
      return result(sql`(strpos(${text}, ${textAt(0)}) - 1)::bigint`);
    default: {
      const length = sql`greatest(${placeAt(0)}, char_length(${text}))`;
      return result(sql`${sql.raw(op === 'padStart' ? 'lpad' : 'rpad')}(${text}, ${length}, ${textAt(1)})`);
    }
  }
}

export function replaceAll(args: readonly Value[], mayBeEmpty: boolean, subject: string): ScalarValue {
  const operands = args.map((value) => textOperand('replaceAll', value));
  const [text, sought, replacement] = operands.map(plainText);
  const replaced = sql`replace(${text}, ${sought}, ${replacement})`;
  // Empty text is found before each character, and at the end.
  const everywhere = sql`regexp_replace(${text}, '', replace(${replacement}, E'\\\\', E'\\\\\\\\'), 'g')`;
  const result = mayBeEmpty ? sql`case when ${sought} = '' then ${everywhere} else ${replaced} end` : replaced;
  return scalar(
    result,
    computedType('string', subject),
    operands.some((operand) => operand.isNullable),
  );
}

/** `citext` has functions of its own, which ignore case. */
function plainText({ sql: text, type }: ScalarValue): Sql {
  return type.castType === 'citext' ? cast(text, 'text') : text;
}

/** A position or a length, without its fraction. Null and negative numbers count as zero. */
function place(operator: string, value: Value, subject: string): Sql {
  if (isNullParameter(value)) return sql`0`;
  const number = numberOperand(operator, value, undefined, subject);
  return sql`trunc(least(greatest(${number.sql}, 0), 2147483646))::integer`;
}

/** As `String(number)`, which writes an exponent only below 1e-6 and from 1e21. */
export function numberAsText(value: Value, subject: string): ScalarValue {
  const number = numberOperand('toText', value, undefined, subject);
  const { kind } = number.type;
  const type = computedType('string', subject);
  if (kind === 'decimal') return scalar(cast(number.sql, 'text'), type, number.isNullable);
  if (kind === 'integer' || kind === 'bigint')
    return scalar(sql`trim_scale(${number.sql})::text`, type, number.isNullable);
  const float = widened(number, computedType('double', subject));
  const isPlain = sql`${float} = 0 or abs(${float}) >= 1e-6 and abs(${float}) < 1e21`;
  const text = sql`case when ${isPlain} then ${float}::text::numeric::text else replace(${float}::text, 'e-0', 'e-') end`;
  return scalar(text, type, number.isNullable);
}
