import { parseStoreType } from '@keelson/model';
import { JSON_FORMS } from '../values/json-forms';
import { travelTypeOf, type ValueMember } from '../values/read-value';

export type JsonSchema = Record<string, unknown>;

const INTEGER_BITS: Readonly<Record<string, number>> = { int2: 15, int4: 31 };

/** The JSON Schema of a member's value, with as many of its rules as that can say. */
export function valueSchemaOf(member: ValueMember): JsonSchema {
  const { kind, isArray, allowedValues } = travelTypeOf(member);
  const one: JsonSchema = { ...JSON_FORMS[kind].schema };
  if (allowedValues) one.enum = [...allowedValues];
  if (member.converter === undefined) {
    if (kind === 'string' && member.maxLength !== undefined) one.maxLength = member.maxLength;
    const bits = kind === 'integer' && 'storeType' in member ? INTEGER_BITS[parseStoreType(member.storeType).name] : 0;
    if (bits) Object.assign(one, { minimum: -(2 ** bits), maximum: 2 ** bits - 1 });
  }
  const { minLength, minimum, maximum, ...ofText } = Object.assign({}, ...member.rules.map((rule) => rule.keywords));
  const comment = 'comment' in member ? member.comment : undefined;
  const schema = isArray
    ? { type: 'array', items: one, minItems: minLength }
    : {
        ...one,
        ...(kind === 'string' && { minLength, ...ofText }),
        ...((one.type === 'integer' || one.type === 'number') && minimum !== undefined && { minimum, maximum }),
      };
  return Object.fromEntries(Object.entries({ ...schema, description: comment }).filter(([, is]) => is !== undefined));
}
