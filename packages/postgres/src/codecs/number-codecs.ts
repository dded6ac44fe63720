import type { StoreType } from '@keelson/model';
import { ValueError } from '../errors/usage-errors';
import type { Codec } from './codec';
import { exactBigInt, exactNumber, isDecimal } from './decimal-text';
import { integerRanges, notWhole, numberLimit } from './number-limits';
import { unreadable, wrongType } from './refusals';

const notFinite = new Set(['NaN', 'Infinity', '-Infinity']);

/** A `number` that must be whole. */
export function integerCodec(store: StoreType, subject: string): Codec {
  const limit = numberLimit(store, subject);
  const [min = 0, max = 0] = integerRanges.get(store.name)?.map(Number) ?? [];
  const encode = (value: unknown): string => {
    if (typeof value !== 'number') throw wrongType(subject, 'a number', value);
    if (Number.isSafeInteger(value)) return value >= min && value <= max ? String(value) : limit(String(value));
    if (!Number.isInteger(value)) throw notWhole(subject);
    throw new ValueError(`${subject} was given a number too large to be exact. Declare the member as bigint.`);
  };
  const decode = (text: string): number => {
    const small = readDigits(text);
    if (small >= 0) return small;
    const number = Number(text);
    if (Number.isSafeInteger(number) && (text.length <= 15 || exactNumber(text) !== undefined)) return number;
    throw exactBigInt(text) === undefined
      ? unreadable(subject, 'a value that is not a whole number', 'Declare the member as Double or Decimal.')
      : unreadable(subject, 'an integer beyond what a number holds exactly', 'Declare the member as bigint.');
  };
  return { encode, encodeOperand: encode, decode, castType: store.castType, isMutable: false };
}

/** The value of one to nine digits, else -1. `Number` leaves compiled code for each new string, and is far slower. */
function readDigits(text: string): number {
  if (text.length === 0 || text.length > 9) return -1;
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/** A `number` in a floating-point or `numeric` column. */
export function fractionCodec(store: StoreType, subject: string): Codec {
  const limit = numberLimit(store, subject);
  const isFloat = store.name === 'float4' || store.name === 'float8';
  const encodeOperand = (value: unknown): string => {
    if (typeof value !== 'number') throw wrongType(subject, 'a number', value);
    return isFloat && Object.is(value, -0) ? '-0' : String(value);
  };
  const decodeExactly = (text: string): number => {
    const number = notFinite.has(text) ? Number(text) : exactNumber(text);
    if (number !== undefined && (text === 'NaN' || !Number.isNaN(number))) return number;
    throw unreadable(subject, 'a value with more digits than a number keeps', 'Declare the member as Decimal.');
  };
  return {
    encode: store.name === 'float8' ? encodeOperand : (value) => limit(encodeOperand(value)),
    encodeOperand,
    decode: isFloat ? Number : decodeExactly,
    castType: store.castType,
    isMutable: false,
  };
}

/** A `bigint`. */
export function bigintCodec(store: StoreType, subject: string): Codec {
  const limit = numberLimit(store, subject);
  const [min = 0n, max = 0n] = integerRanges.get(store.name) ?? [];
  const encode = (value: unknown): string => {
    if (typeof value !== 'bigint') throw wrongType(subject, 'a bigint, such as 1n', value);
    return value >= min && value <= max ? String(value) : limit(String(value));
  };
  const encodeOperand = (value: unknown): string => {
    const whole = Number.isSafeInteger(value) ? BigInt(value as number) : value;
    return typeof whole === 'bigint' && store.name === 'numeric' ? String(whole) : encode(whole);
  };
  const decode = (text: string): bigint => {
    const whole = exactBigInt(text);
    if (whole !== undefined) return whole;
    throw unreadable(subject, 'a value that is not a whole number', 'Declare the member as Decimal.');
  };
  return { encode, encodeOperand, decode, castType: store.castType, isMutable: false };
}

/** A `Decimal`: a number in a string. */
export function decimalCodec(store: StoreType, subject: string): Codec {
  const limit = numberLimit(store, subject);
  const encodeOperand = (value: unknown): string => {
    if (typeof value !== 'string') throw wrongType(subject, "a decimal in a string, such as '19.99'", value);
    if (isDecimal(value) || notFinite.has(value)) return value;
    throw new ValueError(`${subject} takes a decimal such as '19.99', and the text is not one.`);
  };
  const encode = (value: unknown): string => limit(encodeOperand(value));
  return {
    encode,
    encodeOperand: integerRanges.has(store.name) ? encode : encodeOperand,
    decode: (text) => text,
    castType: store.castType,
    isMutable: false,
  };
}

/** Postgres prints `money` by the server's locale. Only the form that cannot be misread is read. */
export function moneyCodec(inner: Codec, subject: string): Codec {
  const decode = (text: string): unknown => {
    if (/^-?[$£][\d,]+\.\d\d$/.test(text)) return inner.decode(text.replace(/[$£,]/g, ''));
    throw unreadable(subject, "money in the form of the server's lc_monetary", 'Change the column to numeric.');
  };
  return { ...inner, decode };
}
