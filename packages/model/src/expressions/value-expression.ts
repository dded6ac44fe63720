import type { Decimal, Double } from '../member-types/aliases';

declare const result: unique symbol;

/** Stands for a `T` that Postgres will work out. It has no value in JavaScript, so `===`, `&&` and `>` cannot test it. */
export interface Expression<out T> {
  readonly [result]: T;
}

/** What a filter gives: a predicate, a boolean member, or a boolean that does not depend on the row. */
export type Condition = Expression<boolean | null | undefined> | boolean;

/** A value, or an expression of the same type. */
export type Operand<T> = NonNullable<T> | Expression<Widened<NonNullable<T>> | null | undefined>;

type Widened<T> = T extends string ? string : T extends number ? number : T extends boolean ? boolean : T;

/** `null` if `T` may be missing, since an operator on a missing value gives `null`. */
export type NullOf<T> = T extends null | undefined ? null : never;

/** The name of the alias, such as `'Decimal'`, that `T` was declared with. */
export type AliasOf<T> = '__keelson' extends keyof T ? NonNullable<T['__keelson']> : undefined;

/** The operators of every value. Null is treated as in JavaScript: it equals null and differs from all else. */
export interface ValueExpression<T> extends Expression<T> {
  /** As `===`. */
  eq(other: Operand<T> | null): Predicate;
  /** As `!==`. */
  ne(other: Operand<T> | null): Predicate;
  /** As `values.includes(this)`. A list of any length is bound as one parameter; a query becomes a subquery. */
  in(
    values:
      | readonly (NonNullable<T> | null)[]
      | ReadonlySet<NonNullable<T> | null>
      | Expression<readonly (T | null | undefined)[] | null | undefined>
      | { toArray(): Promise<readonly (T | null | undefined)[]> },
  ): Predicate;
  /** Whether there is no value. */
  isNull(): Predicate;
  /** Whether there is a value. */
  isNotNull(): Predicate;
}

/** A value with an order. A comparison with null is false, so its `not()` is true. */
export interface ComparableExpression<T> extends ValueExpression<T> {
  /** As `>`. */
  gt(other: Operand<T>): Predicate;
  /** As `>=`. */
  gte(other: Operand<T>): Predicate;
  /** As `<`. */
  lt(other: Operand<T>): Predicate;
  /** As `<=`. */
  lte(other: Operand<T>): Predicate;
  /** Both ends are included. */
  between(low: Operand<T>, high: Operand<T>): Predicate;
  /** As `??`. */
  coalesce<F extends Operand<T>>(fallback: F): ScalarExpression<NonNullable<T> | NullIn<F>>;
}

type NullIn<F> = F extends Expression<infer V> ? NullOf<V> : never;

/** A test of a row, or a boolean member. Null counts as false. */
export interface Predicate<T = boolean> extends ValueExpression<T> {
  /** As `&&`. */
  and(...others: Condition[]): Predicate;
  /** As `||`. */
  or(...others: Condition[]): Predicate;
  /** As `!`. */
  not(): Predicate;
  /** As `??`. */
  coalesce(fallback: Condition): Predicate;
  /** As `this ? whenTrue : whenFalse`. */
  choose<A, B>(whenTrue: A, whenFalse: B): ScalarExpression<ValueOf<A> | ValueOf<B>>;
}

type ValueOf<A> = A extends Expression<infer V> ? V : A;

/** Text. */
export interface StringExpression<T> extends ComparableExpression<T> {
  /** Whether it holds exactly these characters: `%` and `_` mean themselves. */
  contains(text: Operand<string>): Predicate;
  /** Whether it begins with exactly these characters. */
  startsWith(text: Operand<string>): Predicate;
  /** Whether it ends with exactly these characters. */
  endsWith(text: Operand<string>): Predicate;
  /** SQL's `like`, in which `%` and `_` are wildcards. */
  like(pattern: Operand<string>): Predicate;
  /** As `like`, whatever the case. */
  ilike(pattern: Operand<string>): Predicate;
  /** In lower case, by the column's collation. */
  toLowerCase(): StringExpression<string | NullOf<T>>;
  /** In upper case, by the column's collation. */
  toUpperCase(): StringExpression<string | NullOf<T>>;
  /** Without white space at either end. */
  trim(): StringExpression<string | NullOf<T>>;
  /** Joins texts. A null part counts as empty. */
  concat(...parts: Operand<string>[]): StringExpression<string>;
  /** The number of characters (code points). */
  readonly length: NumberExpression<number | NullOf<T>>;
}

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

/** A `number`, `bigint` or `Decimal`. A result that its type cannot hold is an error, and is never wrapped or cut. */
export interface NumberExpression<T> extends ComparableExpression<T> {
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
}

/** What `average` gives: a `Decimal` wherever a number could lose digits. */
export type Average<T> = T extends number ? Double : T extends bigint | string ? Decimal : never;

/** A Postgres array. */
export interface ArrayExpression<T, E> extends Omit<ValueExpression<T>, 'in'> {
  /** As `includes`. */
  contains(element: Operand<E> | Extract<E, null>): Predicate;
  /** Whether it has every one of these elements. */
  containsAll(elements: Operand<readonly NonNullable<E>[]>): Predicate;
  /** Whether it has at least one of these elements. */
  containsAny(elements: Operand<readonly NonNullable<E>[]>): Predicate;
  /** The number of elements. */
  readonly length: NumberExpression<number | NullOf<T>>;
}

type Unmarked<T> = T extends string ? string : T extends number ? number : T extends boolean ? boolean : T;
type JsonPart<T> = T extends readonly (infer E)[]
  ? readonly JsonPart<E>[]
  : T extends string | number | boolean | null
    ? Unmarked<T>
    : { readonly [K in keyof T]?: JsonPart<T[K]> };
type KnownKey<T> = T extends readonly unknown[]
  ? number
  : T extends string | number | boolean
    ? never
    : Exclude<keyof T, '__keelson' | symbol>;
type JsonKey<T> = [KnownKey<T>] extends [never] ? string | number : KnownKey<T>;
type JsonAt<T, K> = K extends keyof T ? T[K] : string | number | boolean | object;

/** A `Json<T>` member, or a part of one. Values compare as `jsonb`. */
export interface JsonExpression<T> extends Omit<ComparableExpression<T>, 'coalesce'> {
  /** The value under a key or at an index; null if there is none. */
  get<K extends JsonKey<NonNullable<T>>>(key: K): JsonExpression<Exclude<JsonAt<NonNullable<T>, K>, undefined> | null>;
  /** Whether the document holds this part: Postgres's `@>`. It does not search within a string. */
  contains(part: [NonNullable<T>] extends [string] ? never : JsonPart<NonNullable<T>>): Predicate;
  /** Whether the object has this key. */
  hasKey(key: string): Predicate;
}

/** The expression for a value that one column holds. */
export type ScalarExpression<T, V = NonNullable<T>> = [V] extends [boolean]
  ? Predicate<T>
  : [V] extends [number | bigint]
    ? NumberExpression<T>
    : [V] extends [string]
      ? AliasOf<V> extends 'Decimal'
        ? NumberExpression<T>
        : AliasOf<V> extends 'Uuid' | 'DateOnly'
          ? ComparableExpression<T>
          : StringExpression<T>
      : ComparableExpression<T>;
