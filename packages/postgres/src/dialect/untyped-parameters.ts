import { types } from 'node:util';
import type { ValueKind } from '@keelson/model';
import { encodeArray } from '../codecs/array-text';
import { scalarCodec } from '../codecs/codec-for';
import type { Parameter } from '../contracts/session';
import { ValueError } from '../errors/usage-errors';

/** Postgres's text for values that belong to no member, going by their JavaScript types. */
export function encodeParameters(values: readonly unknown[]): Parameter[] {
  return values.map((value, index) => encode(value, `Parameter $${index + 1}`));
}

function encode(value: unknown, subject: string): Parameter {
  if (value === null) return null;
  if (value === undefined) throw new ValueError(`${subject} is undefined. Pass null for SQL's null.`);
  if (typeof value === 'bigint') return String(value);
  if (!Array.isArray(value)) return scalarCodec(kindOf(value), subject).encode(value);
  const elements = Array.from(value, (element) => encode(element, subject));
  return value.length > 0 && value.every(Array.isArray) ? `{${elements.join()}}` : encodeArray(elements);
}

function kindOf(value: unknown): ValueKind {
  if (typeof value === 'string') return 'string';
  if (typeof value === 'number') return 'double';
  if (typeof value === 'boolean') return 'boolean';
  if (types.isDate(value)) return 'timestamp';
  return types.isUint8Array(value) ? 'bytes' : 'json';
}
