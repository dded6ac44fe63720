import type { DateOnly } from '../member-types/aliases';
import type { NumberExpression } from './number-expression';
import type { ComparableExpression, Expression, NullIn, NullOf, Operand } from './value-expression';

type DayUnit = 'year' | 'quarter' | 'month' | 'week' | 'day';
type TimeUnit = DayUnit | 'hour' | 'minute' | 'second' | 'millisecond';
type Duration<Unit extends string> = { readonly [U in `${Unit}s`]?: Operand<number> };
type Only<D, Unit extends string> = D & Record<Exclude<keyof D, `${Unit}s`>, never>;

/** A name such as `'Europe/Oslo'`, an offset such as `'+05:30'`, or a member that holds a name. */
type Zone = string | Expression<string>;

type Part<T> = NumberExpression<number | NullOf<T>>;

/** A `Date`. Each operator takes a time zone last, and works in UTC without one. */
export interface DateExpression<T> extends ComparableExpression<T> {
  /** The year. */
  year(zone?: Zone): Part<T>;
  /** From 1 to 12. */
  month(zone?: Zone): Part<T>;
  /** The day of the month, from 1. */
  day(zone?: Zone): Part<T>;
  /** From 0 to 23. */
  hour(zone?: Zone): Part<T>;
  /** From 0 to 59. */
  minute(zone?: Zone): Part<T>;
  /** From 0 for Sunday to 6 for Saturday. */
  dayOfWeek(zone?: Zone): Part<T>;
  /**
   * The moment at which this year, month or other unit began. Weeks begin on Monday.
   *
   * @example db.sales.groupBy((s) => s.at.truncate('month', 'Europe/Oslo'))
   */
  truncate(unit: TimeUnit, zone?: Zone): DateExpression<Date | NullOf<T>>;
  /**
   * Later by so much. Days and longer units keep the time on the zone's clock.
   *
   * @example db.loans.where((l) => l.start.plus({ days: l.days }).lt(now()))
   */
  plus<D extends Duration<TimeUnit>>(
    duration: Only<D, TimeUnit>,
    zone?: Zone,
  ): DateExpression<Date | NullOf<T> | NullIn<D[keyof D]>>;
  /** Earlier by so much. */
  minus<D extends Duration<TimeUnit>>(
    duration: Only<D, TimeUnit>,
    zone?: Zone,
  ): DateExpression<Date | NullOf<T> | NullIn<D[keyof D]>>;
  /**
   * The whole units that have passed from the other date to this one; negative if this is earlier.
   *
   * @example db.people.select((p) => now().since(p.bornAt, 'years'))
   */
  since<O extends Operand<Date>>(other: O, unit: TimeUnit | `${TimeUnit}s`, zone?: Zone): Part<T | NullIn<O>>;
  /** The day that it falls on. */
  toDateOnly(zone?: Zone): DateOnlyExpression<DateOnly | NullOf<T>>;
}

/** A `DateOnly`, which has no time and no zone. */
export interface DateOnlyExpression<T> extends ComparableExpression<T> {
  /** The year. */
  year(): Part<T>;
  /** From 1 to 12. */
  month(): Part<T>;
  /** The day of the month, from 1. */
  day(): Part<T>;
  /** From 0 for Sunday to 6 for Saturday. */
  dayOfWeek(): Part<T>;
  /** The first day of its year, quarter, month or week. Weeks begin on Monday. */
  truncate(unit: DayUnit): DateOnlyExpression<DateOnly | NullOf<T>>;
  /** Later by so much. A month after 31 January is the last of February. */
  plus<D extends Duration<DayUnit>>(
    duration: Only<D, DayUnit>,
  ): DateOnlyExpression<DateOnly | NullOf<T> | NullIn<D[keyof D]>>;
  /** Earlier by so much. */
  minus<D extends Duration<DayUnit>>(
    duration: Only<D, DayUnit>,
  ): DateOnlyExpression<DateOnly | NullOf<T> | NullIn<D[keyof D]>>;
  /** The whole units that have passed from the other day to this one; negative if this is earlier. */
  since<O extends Operand<DateOnly>>(other: O, unit: DayUnit | `${DayUnit}s`): Part<T | NullIn<O>>;
}
