import { KeelsonError, type ValueConverter, type ValueType } from '@keelson/model';
import { ValueError } from '../errors/usage-errors';
import { delimiterOf, joinArray, parseArray } from './array-text';
import type { Codec } from './codec';
import { unreadable, wrongType } from './refusals';

/** The elements of an array member, each through `encode`. A hole or `undefined` would come back as null. */
export function encodeElements(value: unknown, subject: string, encode: Codec['encode']): (string | null)[] {
  if (!Array.isArray(value)) throw wrongType(subject, 'an array', value);
  const texts = new Array<string | null>(value.length);
  for (let at = 0; at < texts.length; at++) {
    const element: unknown = value[at];
    if (element === undefined)
      throw new ValueError(`${subject} holds an undefined element. Use null, or leave it out.`);
    texts[at] = element === null ? null : encode(element);
  }
  return texts;
}

/** A Postgres array of one dimension. */
export function arrayCodec(element: Codec, subject: string): Codec {
  const delimiter = delimiterOf(element.castType);
  const decode = (text: string): unknown[] => {
    if (text[0] === '{' && text[1] !== '{') return parseArray(text, element.decode, delimiter);
    const stored = 'a value that is not an array of one dimension that starts at 1';
    throw unreadable(subject, stored, 'Declare the member as a string, keeping its column type.');
  };
  return {
    encode: (value) => joinArray(encodeElements(value, subject, element.encode), delimiter),
    encodeOperand: (value) => joinArray(encodeElements(value, subject, element.encodeOperand), delimiter),
    decode,
    castType: `${element.castType}[]`,
    isMutable: true,
  };
}

/** Adds what a member's type says beyond its kind. */
export function refinedCodec(inner: Codec, { allowedValues, isBuffer }: ValueType, subject: string): Codec {
  if (isBuffer) return { ...inner, decode: (text) => Buffer.from((inner.decode(text) as Uint8Array).buffer) };
  return allowedValues ? restrictedCodec(inner, allowedValues, subject) : inner;
}

/** Keeps values outside an enum or literal union from being stored, or from being read as if they were in it. */
function restrictedCodec(inner: Codec, allowedValues: readonly (string | number)[], subject: string): Codec {
  const allowed = new Set<unknown>(allowedValues);
  const list = allowedValues.map((value) => (typeof value === 'string' ? `'${value}'` : value)).join(', ');
  return {
    ...inner,
    encode: (value) => {
      if (allowed.has(value)) return inner.encode(value);
      throw new ValueError(`${subject} takes one of ${list}, and the value is none of them.`);
    },
    decode: (text) => {
      const value = inner.decode(text);
      if (allowed.has(value)) return value;
      throw unreadable(subject, `a value other than ${list}`, "Add it to the member's type, or correct the row.");
    },
  };
}

/** Runs one direction of a member's conversion. */
export function convertValue(
  converter: ValueConverter,
  direction: keyof ValueConverter,
  value: unknown,
  subject: string,
): unknown {
  try {
    return converter[direction](value);
  } catch (cause) {
    if (cause instanceof KeelsonError) throw cause;
    throw new ValueError(`The conversion of ${subject} threw in ${direction}. Its error is the cause.`, { cause });
  }
}

/** Applies a member's conversion around the codec of what is stored. */
export function convertingCodec(inner: Codec, converter: ValueConverter, subject: string): Codec {
  return {
    encode: (value) => inner.encode(convertValue(converter, 'toDatabase', value, subject)),
    encodeOperand: (value) => inner.encodeOperand(convertValue(converter, 'toDatabase', value, subject)),
    decode: (text) => {
      const stored = inner.decode(text);
      return stored === null ? null : convertValue(converter, 'fromDatabase', stored, subject);
    },
    castType: inner.castType,
    // Nothing is known about the member's own type.
    isMutable: true,
  };
}
