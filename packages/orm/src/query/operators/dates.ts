import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import type { DatePart, DateUnit } from '../expressions/operator-names';
import { asInstant, isZoneless } from '../relational/declared-types';
import { isUntyped, toScalar, unsuitable } from '../relational/operands';
import { computedType, isNumber, isWhole } from '../relational/scalar-types';
import { cast, literal, type Sql } from '../relational/sql';
import { type ScalarValue, scalar, type Value } from '../relational/values';
import { numberOperand } from './arithmetic';
import { textOperand } from './text';

// Every form here names its zone or uses none, since Postgres would otherwise take the session's.

const seconds = { week: 604_800, day: 86_400, hour: 3600, minute: 60, second: 1, millisecond: 0.001 } as const;
const months = { year: 12, quarter: 3, month: 1 } as const;

/** Whether a unit follows the wall clock, so that it is longer or shorter across a change to summer time. */
function isCalendarUnit(unit: string): boolean {
  return unit in months || unit === 'week' || unit === 'day';
}

/**
 * Postgres reads an offset with the opposite sign, as POSIX does. It also takes a bare name such as CET without its
 * summer time, so where a row holds one, that is swapped for text that Postgres refuses.
 */
function postgresZone(zone: Sql): Sql {
  const offset = sql`when ${zone} ~ '^[+-][01][0-9]:[0-5][0-9]$' then 'UTC' || translate(${zone}, '+-', '-+')`;
  return sql`case ${offset} when ${zone} !~* '/|^(UTC|GMT)$' then 'neither an Area/City name nor an offset' else ${zone} end`;
}

/** A `Date` or a `DateOnly`, as seen from a zone. */
class Moment {
  readonly value: ScalarValue;
  readonly isDay: boolean;
  readonly zone: Sql;
  readonly isNullable: boolean;

  constructor(
    private readonly operator: string,
    given: Value,
    private readonly givenZone: Value | undefined,
  ) {
    const own = toScalar(given);
    const isDayText = isUntyped(given) && own.type.kind === 'string';
    this.value = isDayText ? toScalar(given, computedType('dateOnly', `${operator}()`)) : own;
    const { type } = this.value;
    this.isDay = type.kind === 'dateOnly';
    if ((!this.isDay && type.kind !== 'timestamp') || type.isArray || type.converter) throw unsuitable(operator, type);
    if (this.isDay && givenZone) throw this.#notForDays('time zone');
    const zone = givenZone && textOperand(operator, givenZone);
    this.zone = zone ? postgresZone(zone.sql) : literal('UTC');
    this.isNullable = this.value.isNullable || zone?.isNullable === true;
  }

  /** What a clock in the zone shows. */
  get local(): Sql {
    if (this.isDay) return cast(this.value.sql, 'timestamp');
    if (isZoneless(this.value) && !this.givenZone) return this.value.sql;
    return sql`(${asInstant(this.value)} at time zone ${this.zone})`;
  }

  require(unit: string): void {
    if (this.isDay && !isCalendarUnit(unit)) throw this.#notForDays(`${unit}s`);
  }

  #notForDays(what: string): QueryError {
    const { subject } = this.value.type;
    return new QueryError(
      'unsupported',
      `${this.operator}(): ${subject} is a DateOnly, which has no ${what}. Use a Date.`,
    );
  }
}

export function clock(): ScalarValue {
  return { ...scalar(sql`now()`, computedType('timestamp', 'now()'), false), isClock: true };
}

export function datePart(op: DatePart, value: Value, zone: Value | undefined, subject: string): ScalarValue {
  const moment = new Moment(op, value, zone);
  if (op === 'toDateOnly')
    return scalar(cast(moment.local, 'date'), computedType('dateOnly', subject), moment.isNullable);
  if (op !== 'dayOfWeek') moment.require(op);
  const from = moment.isDay ? cast(moment.value.sql, 'date') : moment.local;
  const part = sql`extract(${sql.raw(op === 'dayOfWeek' ? 'dow' : op)} from ${from})::bigint`;
  return scalar(part, computedType('integer', subject), moment.isNullable);
}

export function truncate(unit: DateUnit, value: Value, zone: Value | undefined, subject: string): ScalarValue {
  const moment = new Moment('truncate', value, zone);
  moment.require(unit);
  const start = moment.isDay
    ? sql`date_trunc(${literal(unit)}, ${moment.local})::date`
    : sql`date_trunc(${literal(unit)}, ${asInstant(moment.value)}, ${moment.zone})`;
  return scalar(start, computedType(moment.value.type.kind, subject), moment.isNullable);
}

/** `args` are the date, an amount for each unit, and perhaps a zone. Calendar units go first, as in Temporal. */
export function shift(
  op: 'plus' | 'minus',
  units: readonly DateUnit[],
  args: readonly Value[],
  subject: string,
): ScalarValue {
  const moment = new Moment(op, args[0] as Value, args[units.length + 1]);
  let { isNullable } = moment;
  const [calendar, exact]: [Sql[], Sql[]] = [[], []];
  for (const [index, unit] of units.entries()) {
    moment.require(unit);
    const amount = numberOperand(op, args[index + 1] as Value, undefined, subject);
    if (isCalendarUnit(unit) && !isWholeNumber(amount)) {
      throw new QueryError(
        'invalidValue',
        `${subject} takes a whole number of ${unit}s. Give the rest in a smaller unit.`,
      );
    }
    isNullable ||= amount.isNullable;
    const one = unit === 'quarter' ? '3 months' : `1 ${unit}`;
    (isCalendarUnit(unit) ? calendar : exact).push(sql`${amount.sql} * interval ${literal(one)}`);
  }
  const moved = (from: Sql, spans: readonly Sql[]): Sql =>
    spans.length === 0 ? from : sql`(${from} ${sql.raw(op === 'plus' ? '+' : '-')} (${sql.join(spans, sql` + `)}))`;
  const type = computedType(moment.value.type.kind, subject);
  if (moment.isDay) return scalar(cast(moved(moment.local, calendar), 'date'), type, isNullable);
  const start = asInstant(moment.value);
  const onDay = calendar.length === 0 ? start : sql`(${moved(moment.local, calendar)} at time zone ${moment.zone})`;
  return { ...scalar(moved(onDay, exact), type, isNullable), isClock: moment.value.isClock };
}

function isWholeNumber({ type }: ScalarValue): boolean {
  return isWhole(type) || (isNumber(type) && (type.kind === 'integer' || type.kind === 'bigint'));
}

/** The whole units from the second date to the first. */
export function since(unit: DateUnit, [later, earlier, zone]: readonly Value[], subject: string): ScalarValue {
  const [to, from] = [later, earlier].map((value) => new Moment('since', value as Value, zone)) as [Moment, Moment];
  if (to.isDay !== from.isDay) {
    throw new QueryError('invalidValue', `${subject} mixes a Date and a DateOnly. Use toDateOnly() on the Date.`);
  }
  to.require(unit);
  let count: Sql;
  if (unit in months) {
    const age = sql`age(${to.local}, ${from.local})`;
    count = sql`div(extract(year from ${age}) * 12 + extract(month from ${age}), ${sql.lit(months[unit as 'year'])})`;
  } else {
    const [a, b] = [to, from].map((moment) => (isCalendarUnit(unit) ? moment.local : asInstant(moment.value)));
    count = sql`div(extract(epoch from ${a} - ${b}), ${sql.lit(seconds[unit as 'day'])})`;
  }
  return scalar(cast(count, 'bigint'), computedType('integer', subject), to.isNullable || from.isNullable);
}
