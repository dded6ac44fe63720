import { types } from 'node:util';
import type { ValueKind } from '@keelson/model';
import { formatTimestamp } from '@keelson/postgres';

/** How one kind of value travels in JSON. Neither side is ever null. */
export interface JsonForm {
  /** Absent where the value is its own form. */
  readonly write?: (value: never) => unknown;
  /** Takes the JSON form or the value itself, and gives `undefined` for anything else. */
  readonly read: (given: unknown) => unknown;
  /** Completes "must be". */
  readonly expected: string;
  readonly schema: Readonly<Record<string, unknown>>;
}

const TIME = /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)T([01]\d|2[0-3]):\d\d:\d\d(\.\d{1,3}0*)?(Z|[+-]\d\d:\d\d)$/i;
const WHOLE = /^-?\d{1,1000}$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const NOT_FINITE: readonly unknown[] = ['NaN', 'Infinity', '-Infinity'];
const [YEAR_1, YEAR_10000] = [-62_135_596_800_000, 253_402_300_800_000];

export function writeTime(date: Date): string | null {
  const time = date.getTime();
  // The same text as `toJSON` gives, in a fraction of the time.
  return time >= YEAR_1 && time < YEAR_10000 ? formatTimestamp(time, 'withZone') : date.toJSON();
}

/** `new Date` alone would take 30 February, a time in the server's zone, and more digits than it keeps. */
function readTime(given: unknown): Date | undefined {
  if (types.isDate(given)) return given;
  const [text, year, month, day] = (typeof given === 'string' && TIME.exec(given)) || [];
  if (text === undefined || new Date(`${year}-${month}-${day}T00:00:00Z`).getUTCDate() !== Number(day))
    return undefined;
  const date = new Date(text);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

export function writeBytes(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64');
}

/** Node skips what is not base64, so the text must be what the bytes give back. */
function readBytes(given: unknown): Uint8Array | undefined {
  if (typeof given !== 'string') return types.isUint8Array(given) ? given : undefined;
  const bytes = Buffer.from(given, 'base64');
  return bytes.toString('base64') === given ? new Uint8Array(bytes) : undefined;
}

function readBigint(given: unknown): bigint | undefined {
  const isWhole = typeof given === 'string' ? WHOLE.test(given) : Number.isSafeInteger(given);
  return typeof given === 'bigint' || isWhole ? BigInt(given as string) : undefined;
}

/** `JSON.stringify` would turn these into null. */
export function writeNumber(value: number): number | string {
  return Number.isFinite(value) ? value : String(value);
}

const only = (type: string) => (given: unknown) => (typeof given === type ? given : undefined);

const fraction: JsonForm = {
  write: writeNumber,
  read: (given) => (NOT_FINITE.includes(given) ? Number(given) : only('number')(given)),
  expected: 'a number',
  schema: { type: 'number' },
};

export const JSON_FORMS: Readonly<Record<ValueKind, JsonForm>> = {
  string: { read: only('string'), expected: 'a string', schema: { type: 'string' } },
  uuid: { read: only('string'), expected: 'a UUID in a string', schema: { type: 'string', format: 'uuid' } },
  dateOnly: {
    read: only('string'),
    expected: 'a day such as "2026-03-14"',
    schema: { type: 'string', format: 'date' },
  },
  boolean: { read: only('boolean'), expected: 'true or false', schema: { type: 'boolean' } },
  integer: {
    read: (given) => (Number.isSafeInteger(given) ? given : undefined),
    expected: 'a whole number',
    schema: { type: 'integer' },
  },
  double: fraction,
  numeric: fraction,
  // A JSON number has been rounded to 17 digits by the time it gets here.
  decimal: {
    read: (given) =>
      typeof given === 'string' && (DECIMAL.test(given) || NOT_FINITE.includes(given)) ? given : undefined,
    expected: 'a decimal in a string, such as "19.99"',
    schema: { type: 'string', pattern: DECIMAL.source },
  },
  bigint: {
    write: String,
    read: readBigint,
    expected: 'a whole number in a string, such as "42"',
    schema: { type: 'string', pattern: '^-?\\d+$' },
  },
  timestamp: {
    write: writeTime,
    read: readTime,
    expected: 'a time with its zone, to the millisecond at most, such as "2026-03-14T09:30:00Z"',
    schema: { type: 'string', format: 'date-time' },
  },
  bytes: {
    write: writeBytes,
    read: readBytes,
    expected: 'bytes in base64',
    schema: { type: 'string', contentEncoding: 'base64' },
  },
  json: { read: (given) => given, expected: 'JSON', schema: {} },
};

/** Postgres can store it, but a client that sends it is more likely probing than meaning it. */
export function isIrregular(kind: ValueKind, value: unknown): boolean {
  if (kind === 'json' || kind === 'string') return false;
  if (typeof value === 'number') return !Number.isFinite(value);
  return NOT_FINITE.includes(value) || value === 'infinity' || value === '-infinity';
}
