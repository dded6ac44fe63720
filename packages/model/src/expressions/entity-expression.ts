import type { CollectionExpression, GroupExpression, Grouping } from './collection-expression';
import type {
  AliasOf,
  ArrayExpression,
  ComparableExpression,
  Expression,
  JsonExpression,
  NullOf,
  ScalarExpression,
  ValueExpression,
} from './value-expression';
import type { VectorExpression } from './vector-expression';

/** What one column holds without a converter. */
export type Scalar = string | number | bigint | boolean | Date | Uint8Array;

type Method = (...args: never[]) => unknown;

/** `boat?: Boat` beside `boatId: number` is optional only because it may not be loaded. */
type StoredMember<T, K extends keyof T> = `${K & string}Id` extends keyof T
  ? NonNullable<T[K]> extends Scalar
    ? T[K]
    : NonNullable<T[K]> | NullOf<T[`${K & string}Id`]>
  : T[K];

type MemberExpressions<T, Missing> = {
  readonly [K in keyof T as T[K] extends Method ? never : K]-?: ExpressionOf<StoredMember<T, K> | Missing>;
};

/** What a callback is given for an entity: an expression for each of its members. */
export type EntityExpression<T> = MemberExpressions<T, never> & Expression<T>;

/** A reference, an owned value, a projected object or a converted value. Its own members win over operators. */
type ObjectExpression<T, V> = MemberExpressions<V, NullOf<T>> &
  Expression<T> &
  Omit<'id' extends keyof V ? ValueExpression<T> : ComparableExpression<T>, keyof V | keyof Expression<T>>;

/** The expression that stands for a `T`, with the operators that suit it. */
export type ExpressionOf<T, V = NonNullable<T>> =
  AliasOf<V> extends 'Json'
    ? JsonExpression<T>
    : [V] extends [Scalar]
      ? ScalarExpression<T>
      : [V] extends [readonly (infer E)[]]
        ? [NonNullable<E>] extends [Scalar]
          ? AliasOf<E> extends 'Vector'
            ? VectorExpression<T>
            : ArrayExpression<T, E>
          : CollectionExpression<E>
        : [V] extends [Grouping<infer K, infer E>]
          ? GroupExpression<K, E>
          : [V] extends [ReadonlySet<infer E extends object>]
            ? CollectionExpression<E>
            : ObjectExpression<T, V>;

/** The result of a `select` whose callback returns `R`. */
export type Projected<R> =
  R extends Expression<infer V> ? V : R extends Scalar | null ? R : { -readonly [K in keyof R]: Projected<R[K]> };
