import type { DateExpression, DateOnlyExpression } from './date-expression';
import type { NumberExpression } from './number-expression';
import type { StringExpression } from './string-expression';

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

/** `null` if the operand `F` is an expression that may be missing. */
export type NullIn<F> = F extends Expression<infer V> ? NullOf<V> : never;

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

/** What an operand stands for. */
export type ValueOf<A> = A extends Expression<infer V> ? V : A;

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
        : AliasOf<V> extends 'DateOnly'
          ? DateOnlyExpression<T>
          : AliasOf<V> extends 'Uuid'
            ? ComparableExpression<T>
            : StringExpression<T>
      : [V] extends [Date]
        ? DateExpression<T>
        : ComparableExpression<T>;
