const millisecondsPerDay = 86_400_000;

/** Days from 1970-01-01 in the proleptic Gregorian calendar. `Date.UTC` is slower, and takes the year 50 for 1950. */
export function daysFromEpoch(year: number, month: number, day: number): number {
  // Counted in years that start in March, so that a leap day comes last.
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const daysBeforeMonth = Math.floor((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5);
  return years * 365 + leapDays + daysBeforeMonth + day - 719_469;
}

/** NaN unless there are two digits at that place. */
function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48;
  const ones = text.charCodeAt(at + 1) - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : Number.NaN;
}

/**
 * Milliseconds since 1970 for a date or timestamp as Postgres prints it, or as JSON holds it; NaN for anything else.
 * Without an offset it is UTC. Digits beyond the millisecond are dropped.
 */
export function parseTimestamp(text: string): number {
  let at = text.charCodeAt(4) === 45 ? 4 : text.indexOf('-', 4);
  if (at < 0) return Number.NaN;
  let year = at === 4 ? twoDigits(text, 0) * 100 + twoDigits(text, 2) : Number(text.slice(0, at));
  let end = text.length;
  if (text.charCodeAt(end - 1) === 67 && text.endsWith(' BC')) {
    year = 1 - year;
    end -= 3;
  }
  let time = daysFromEpoch(year, twoDigits(text, at + 1), twoDigits(text, at + 4)) * millisecondsPerDay;
  at += 6;
  if (at === end) return time;

  time += ((twoDigits(text, at + 1) * 60 + twoDigits(text, at + 4)) * 60 + twoDigits(text, at + 7)) * 1000;
  at += 9;
  if (text[at] === '.') {
    let weight = 100;
    for (let digit = text.charCodeAt(++at) - 48; digit >= 0 && digit <= 9; digit = text.charCodeAt(++at) - 48) {
      time += digit * weight;
      weight = (weight / 10) | 0;
    }
  }
  if (at === end || (text[at] === 'Z' && at + 1 === end)) return time;

  // Offsets from before time zones were agreed have minutes and seconds.
  const sign = text[at] === '+' ? -1000 : text[at] === '-' ? 1000 : Number.NaN;
  for (let seconds = 3600; at < end && seconds >= 1; seconds /= 60, at += 3) {
    time += sign * seconds * twoDigits(text, at + 1);
  }
  return at === end ? time : Number.NaN;
}

const [DASH, T, COLON, DOT, Z] = [45, 84, 58, 46, 90];
const digitCode = (value: number, unit: number, base = 10): number => 48 + (((value / unit) | 0) % base);

/** The inverse of `daysFromEpoch`, as `year << 9 | month << 5 | day`, which spares an object for each value. */
function calendarDay(days: number): number {
  const daysPerEra = 146_097;
  const era = Math.floor((days + 719_468) / daysPerEra);
  const dayOfEra = (days + 719_468 - era * daysPerEra) | 0;
  const leapDays = ((dayOfEra / 1460) | 0) - ((dayOfEra / 36_524) | 0) + ((dayOfEra / 146_096) | 0);
  const yearOfEra = ((dayOfEra - leapDays) / 365) | 0;
  const dayOfYear = dayOfEra - (365 * yearOfEra + (yearOfEra >> 2) - ((yearOfEra / 100) | 0));
  const monthFromMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const year = era * 400 + yearOfEra + (monthFromMarch < 10 ? 0 : 1);
  const month = monthFromMarch + (monthFromMarch < 10 ? 3 : -9);
  const day = dayOfYear - (((153 * monthFromMarch + 2) / 5) | 0) + 1;
  return (year << 9) | (month << 5) | day;
}

/** How much of a timestamp a column takes. */
export type TimestampForm = 'day' | 'withoutZone' | 'withZone';

/**
 * Milliseconds since 1970 as a time in UTC, which Postgres reads under any `DateStyle`. Spelled out, since
 * `toISOString` and the getters of `Date` take several times as long.
 */
export function formatTimestamp(milliseconds: number, form: TimestampForm): string {
  const days = Math.floor(milliseconds / millisecondsPerDay);
  const time = (milliseconds - days * millisecondsPerDay) | 0;
  const date = calendarDay(days);
  const year = date >> 9;
  const month = (date >> 5) & 15;
  const day = date & 31;
  const years = year > 0 ? year : 1 - year;
  // biome-ignore format: one field to a line
  const full = String.fromCharCode(
    digitCode(years, 1000), digitCode(years, 100), digitCode(years, 10), digitCode(years, 1),
    DASH, digitCode(month, 10), digitCode(month, 1),
    DASH, digitCode(day, 10), digitCode(day, 1),
    T, digitCode(time, 36_000_000), digitCode(time, 3_600_000),
    COLON, digitCode(time, 600_000, 6), digitCode(time, 60_000),
    COLON, digitCode(time, 10_000, 6), digitCode(time, 1000),
    DOT, digitCode(time, 100), digitCode(time, 10), digitCode(time, 1), Z,
  );
  const text = form === 'withZone' ? full : full.slice(0, form === 'day' ? 10 : -1);
  return (years > 9999 ? Math.floor(years / 10_000) : '') + text + (year > 0 ? '' : ' BC');
}
