import type { Codec } from './codec';

/** What a `Date` could not hold of the stored time that it was read from. */
const dropped = new WeakMap<Date, { readonly time: number; readonly digits: string }>();

/**
 * For a column by which rows are found. Its Dates are written with the microseconds that they were read with, so they
 * find their row again. Other columns go without, as it costs time for every value.
 */
export function keepingMicroseconds(codec: Codec): Codec {
  return {
    ...codec,
    decode(text) {
      const date = codec.decode(text) as Date;
      dropped.set(date, { time: date.getTime(), digits: microsecondsIn(text) });
      return date;
    },
  };
}

/** The digits after the milliseconds, where the Date was read from such a column and has not been changed. */
export function microsecondsOf(date: Date): string | undefined {
  const known = dropped.get(date);
  return known?.time === date.getTime() ? known.digits : undefined;
}

/** The digits after the milliseconds in a timestamp's text, without trailing zeros. */
export function microsecondsIn(text: string): string {
  return /\.\d{3}(\d*[1-9])/.exec(text)?.[1] ?? '';
}
