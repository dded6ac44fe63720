import type { Decimal, Double } from '../member-types/aliases';
import type { StringExpression } from './string-expression';
import type { ComparableExpression, Expression, NullIn, NullOf, Operand, Predicate, ValueOf } from './value-expression';

/** What arithmetic on a `T` gives. */
export type Computed<T> = T extends bigint ? bigint : T extends string ? Decimal : T extends number ? number : never;

/** What arithmetic and totals take. */
export type Numeric = number | bigint | Decimal | null | undefined;

type Term<T> = Computed<T> | number | Expression<Numeric>;
type Widest<T> = [Extract<T, string>] extends [never]
  ? [Extract<T, bigint>] extends [never]
    ? number
    : bigint
  : Decimal;
type Arithmetic<T, O> = NumberExpression<Widest<T | ValueOf<O>> | NullOf<T> | NullIn<O>>;

/** Numbers of all three kinds compare with each other. `abs` tells a `Decimal` from text. */
type Comparand<T> = Operand<T> | (Expression<Numeric> & { abs(): unknown }) | (T extends string ? number : never);

/** A `number`, `bigint` or `Decimal`. A result that its type cannot hold is an error, and is never wrapped or cut. */
export interface NumberExpression<T> extends ComparableExpression<T> {
  /** As `===`. */
  eq(other: Comparand<T> | null): Predicate;
  /** As `!==`. */
  ne(other: Comparand<T> | null): Predicate;
  /** As `>`. */
  gt(other: Comparand<T>): Predicate;
  /** As `>=`. */
  gte(other: Comparand<T>): Predicate;
  /** As `<`. */
  lt(other: Comparand<T>): Predicate;
  /** As `<=`. */
  lte(other: Comparand<T>): Predicate;
  /** Both ends are included. */
  between(low: Comparand<T>, high: Comparand<T>): Predicate;
  /** As `+`. */
  add<O extends Term<T>>(other: O): Arithmetic<T, O>;
  /** As `-`. */
  subtract<O extends Term<T>>(other: O): Arithmetic<T, O>;
  /** As `*`. */
  multiply<O extends Term<T>>(other: O): Arithmetic<T, O>;
  /** As `/`: numbers keep the fraction, and bigints drop it. */
  divide<O extends Term<T>>(other: O): Arithmetic<T, O>;
  /** As `%`. */
  modulo<O extends Term<T>>(other: O): Arithmetic<T, O>;
  /** Without its sign. */
  abs(): Arithmetic<T, never>;
  /** Rounds down to a whole number. */
  floor(): Arithmetic<T, never>;
  /** Rounds up to a whole number. */
  ceil(): Arithmetic<T, never>;
  /** Rounds to so many decimal places, none by default. A half goes away from zero. */
  round(places?: number): Arithmetic<T, never>;
  /** As `String(this)`. */
  toText(): StringExpression<string | NullOf<T>>;
}

/** What `average` gives: a `Decimal` wherever a number could lose digits. */
export type Average<T> = T extends number ? Double : T extends bigint | string ? Decimal : never;
