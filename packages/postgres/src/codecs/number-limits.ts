import type { StoreType } from '@keelson/model';
import { ValueError } from '../errors/usage-errors';
import { exactBigInt, parseDecimal } from './decimal-text';

/** The least and greatest value of each whole-number type. */
export const integerRanges: ReadonlyMap<string, readonly [bigint, bigint]> = new Map([
  ['int2', [-(2n ** 15n), 2n ** 15n - 1n]],
  ['int4', [-(2n ** 31n), 2n ** 31n - 1n]],
  ['int8', [-(2n ** 63n), 2n ** 63n - 1n]],
  ['oid', [0n, 2n ** 32n - 1n]],
  ['xid', [0n, 2n ** 32n - 1n]],
  ['xid8', [0n, 2n ** 64n - 1n]],
]);

/** Whether the type holds numbers. */
export function isNumberType({ name }: StoreType): boolean {
  return integerRanges.has(name) || ['numeric', 'float4', 'float8', 'money'].includes(name);
}

/** Takes a number as text and gives the text to send, or throws if the column would not keep the number as it is. */
export type NumberLimit = (text: string) => string;

/** What a column of this type asks of the numbers that are stored in it. */
export function numberLimit(store: StoreType, subject: string): NumberLimit {
  const range = integerRanges.get(store.name);
  if (range) return (text) => fitInteger(text, range, store, subject);
  if (store.name === 'float4' || store.name === 'float8') return (text) => fitFloat(text, store, subject);
  if (store.name === 'money') return (text) => fitNumeric(text, 19, 2, subject);
  const [precision, scale = 0] = store.modifiers;
  if (store.name !== 'numeric' || precision === undefined) return (text) => text;
  if (scale < 0 || scale >= precision) return (text) => fitNumeric(text, precision, scale, subject);
  // Most values plainly fit, and need not be taken apart.
  const fitting = new RegExp(`^-?\\d{1,${precision - scale}}(\\.\\d{0,${scale}})?$`);
  return (text) => (fitting.test(text) ? text : fitNumeric(text, precision, scale, subject));
}

/** The error for a fraction where a whole number belongs. */
export function notWhole(subject: string): ValueError {
  return new ValueError(
    `${subject} is stored as a whole number, and the value is not one. ` +
      'Round it yourself, or declare the member as Double or Decimal, or give it a precision and scale.',
  );
}

function fitInteger(text: string, [min, max]: readonly [bigint, bigint], store: StoreType, subject: string): string {
  const whole = exactBigInt(text);
  if (whole === undefined) throw notWhole(subject);
  if (whole >= min && whole <= max) return String(whole);
  throw new ValueError(
    `${subject} is stored as ${store.castType}, which holds ${min} to ${max}, and the value is outside that. ` +
      `Declare the member as ${store.name === 'int8' ? 'Decimal' : 'bigint'}.`,
  );
}

function fitNumeric(text: string, precision: number, scale: number, subject: string): string {
  if (text === 'NaN') return text;
  const parts = parseDecimal(text);
  if (parts?.digits === '') return text;
  const stored = `${subject} is stored as numeric(${precision},${scale})`;
  if (!parts || parts.digits.length + parts.exponent > precision - scale) {
    throw new ValueError(`${stored}, and the value is too large for that. Raise the precision.`);
  }
  if (-parts.exponent <= scale) return text;
  throw new ValueError(
    `${stored}, and the value has more decimal places than that. Round it yourself, or raise the scale.`,
  );
}

/** Postgres prints the shortest text that identifies a float, so a value is kept if it is that text. */
function fitFloat(text: string, store: StoreType, subject: string): string {
  const given = parseDecimal(text);
  if (!given) return text;
  const kept = parseDecimal(store.name === 'float8' ? String(Number(text)) : shortestFloat4(Number(text)));
  if (kept?.digits === given.digits && kept.exponent === given.exponent) return text;
  const remedy = store.name === 'float4' ? 'Round it to 6 significant digits, or use double precision' : 'Use numeric';
  throw new ValueError(`${subject} is stored as ${store.castType}, which would round the value. ${remedy}.`);
}

function shortestFloat4(value: number): string {
  const single = Math.fround(value);
  for (let digits = 1; digits < 9; digits++) {
    const text = single.toPrecision(digits);
    // Postgres never prints a decimal that lies exactly half way between two floats.
    const mirror = 2 * Number(text) - single;
    if (Math.fround(Number(text)) === single && (mirror === single || Math.fround(mirror) !== mirror)) return text;
  }
  return single.toPrecision(9);
}
