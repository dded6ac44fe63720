import { types } from 'node:util';
import type { StoreType } from '@keelson/model';
import { ValueError } from '../errors/usage-errors';
import type { Codec } from './codec';
import { microsecondsOf } from './microseconds';
import { unreadable, wrongType } from './refusals';
import { daysFromEpoch, formatTimestamp, parseTimestamp } from './timestamp-text';

/** 24 November 4714 BC, where Postgres's calendar starts. */
const earliest = -210_866_803_200_000;
const latest = 8.64e15;
const dayForm = /^(\d{4,7})-(\d\d)-(\d\d)( BC)?$/;

function notIso(subject: string): ValueError {
  return unreadable(subject, 'a date that is not in ISO form', "Leave the connection's DateStyle at ISO.");
}

/** A `Date`. A column without a time zone holds UTC. */
export function timestampCodec(store: StoreType, subject: string): Codec {
  const isDay = store.name === 'date';
  const form = isDay ? 'day' : store.name === 'timestamp' ? 'withoutZone' : 'withZone';
  const [places = 6] = store.name.startsWith('timestamp') ? store.modifiers : [];
  const step = isDay ? 86_400_000 : 10 ** Math.max(0, 3 - places);
  const encodeTo = (value: unknown, unit: number): string => {
    if (!types.isDate(value)) throw wrongType(subject, 'a Date', value);
    const time = value.getTime();
    if (Number.isNaN(time)) throw new ValueError(`${subject} was given an invalid Date.`);
    if (time < earliest)
      throw new ValueError(`${subject} was given a Date before 4714 BC, which Postgres cannot store.`);
    const digits = places > 3 ? microsecondsOf(value) : undefined;
    if (digits && unit === 1) return formatTimestamp(time, form).replace(/\.\d{3}/, `$&${digits}`);
    if (unit === 1 || time % unit === 0) return formatTimestamp(time, form);
    throw new ValueError(
      isDay
        ? `${subject} is stored as a date, and the Date is not at midnight UTC. Declare the member as DateOnly.`
        : `${subject} is stored with ${places} decimal places of a second, and the Date has more. ` +
            'Round it yourself, or raise the precision to 3.',
    );
  };
  const decode = (text: string): Date => {
    const time = parseTimestamp(text);
    if (time <= latest) return new Date(time);
    if (Number.isNaN(time) && !text.endsWith('infinity')) throw notIso(subject);
    throw unreadable(
      subject,
      'infinity, or a time too late for a Date',
      'Declare the member as a string, keeping its column type.',
    );
  };
  return {
    encode: (value) => encodeTo(value, step),
    encodeOperand: (value) => encodeTo(value, isDay ? step : 1),
    decode,
    castType: store.castType,
    isMutable: true,
  };
}

/** A `DateOnly`, in Postgres's own words: `2026-03-14`, and also `0044-03-15 BC` and `infinity`. */
export function dateOnlyCodec(store: StoreType, subject: string): Codec {
  const encode = (value: unknown): string => {
    if (typeof value !== 'string') throw wrongType(subject, "a day in a string, such as '2026-03-14'", value);
    if (isInfinite(value) || isCalendarDay(value)) return value;
    throw new ValueError(`${subject} takes a day of the calendar such as '2026-03-14', and the text is not one.`);
  };
  const decode = (text: string): string => {
    if (dayForm.test(text) || isInfinite(text)) return text;
    if (Number.isNaN(parseTimestamp(text))) throw notIso(subject);
    throw unreadable(subject, 'a time of day too', 'Declare the member as Date.');
  };
  return { encode, encodeOperand: encode, decode, castType: store.castType, isMutable: false };
}

function isInfinite(text: string): boolean {
  return text === 'infinity' || text === '-infinity';
}

function isCalendarDay(text: string): boolean {
  const match = dayForm.exec(text);
  if (!match) return false;
  const [written, month, day] = [Number(match[1]), Number(match[2]), Number(match[3])];
  if (written < 1 || month < 1 || month > 12 || day < 1) return false;
  const year = match[4] ? 1 - written : written;
  const nextMonth = month === 12 ? daysFromEpoch(year + 1, 1, 1) : daysFromEpoch(year, month + 1, 1);
  return daysFromEpoch(year, month, day) < nextMonth;
}
