import { daysFromEpoch } from '../codecs/timestamp-text';

// Reading integers and times without making strings takes about a quarter off Node's time in the benchmark's job
// "List 10,000 rows, untracked", and a tenth or more off the whole.
// Only the everyday spellings are read here. NaN leaves any other as text, for the codec to read or refuse.

const [SPACE, PLUS, DASH, DOT, ZERO, COLON] = [32, 43, 45, 46, 48, 58];

/** The value of one to nine digits. */
export function integerIn(bytes: Buffer, start: number, end: number): number {
  if (end === start || end - start > 9) return Number.NaN;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] as number) - ZERO;
    if (digit < 0 || digit > 9) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

function twoDigits(bytes: Buffer, at: number): number {
  return integerIn(bytes, at, at + 2);
}

/** Milliseconds since 1970 of `2026-03-14 09:26:53.589793+01`. As in the codec, further digits are dropped. */
export function instantIn(bytes: Buffer, start: number, end: number): number {
  const zone = end - 3;
  const sign = bytes[zone] === PLUS ? 1 : bytes[zone] === DASH ? -1 : Number.NaN;
  const isInForm =
    zone >= start + 19 &&
    bytes[start + 4] === DASH &&
    bytes[start + 7] === DASH &&
    bytes[start + 10] === SPACE &&
    bytes[start + 13] === COLON &&
    bytes[start + 16] === COLON;
  if (!isInForm) return Number.NaN;
  const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
  const days = daysFromEpoch(year, twoDigits(bytes, start + 5), twoDigits(bytes, start + 8));
  const hours = days * 24 + twoDigits(bytes, start + 11) - sign * twoDigits(bytes, zone + 1);
  const seconds = (hours * 60 + twoDigits(bytes, start + 14)) * 60 + twoDigits(bytes, start + 17);
  return seconds * 1000 + millisecondsIn(bytes, start + 19, zone);
}

function millisecondsIn(bytes: Buffer, dot: number, end: number): number {
  if (dot === end) return 0;
  if (bytes[dot] !== DOT) return Number.NaN;
  const digits = end - dot - 1;
  const fraction = integerIn(bytes, dot + 1, end);
  if (digits <= 3) return fraction * (digits === 3 ? 1 : digits === 2 ? 10 : 100);
  return Math.floor(fraction / 10 ** (digits - 3));
}
