import type { EntityClass } from '../metadata/value-type';
import type { ExpressionOf, Projected } from './entity-expression';
import type { Average, Computed, NumberExpression, Numeric } from './number-expression';
import type { StringExpression } from './string-expression';
import type { Condition, Expression, Predicate } from './value-expression';

/** `'asc'` or `'desc'`. Any other text, as from a request, is refused when the query runs. */
export type SortDirection = 'asc' | 'desc' | (string & Record<never, never>);

/** A collection navigation, an owned collection, a group or a subquery, inside a callback. */
export interface CollectionExpression<E> extends Expression<E[]> {
  /** Keeps the elements that pass. */
  where(predicate: (element: ExpressionOf<E>) => Condition): this;
  /** Sorts, with nulls last. */
  orderBy(key: (element: ExpressionOf<E>) => Expression<unknown>, direction?: SortDirection): this;
  /** Sorts from high to low, with nulls first. */
  orderByDescending(key: (element: ExpressionOf<E>) => Expression<unknown>): this;
  /** Sorts ties. */
  thenBy(key: (element: ExpressionOf<E>) => Expression<unknown>, direction?: SortDirection): this;
  /** Sorts ties from high to low. */
  thenByDescending(key: (element: ExpressionOf<E>) => Expression<unknown>): this;
  /** Leaves out the first elements of each parent's collection. */
  skip(count: number): this;
  /** Keeps at most so many elements for each parent. */
  take(count: number): this;
  /** Drops repeats. */
  distinct(): this;
  /** Keeps the elements of a derived class. */
  ofType<D extends E & object>(derived: EntityClass<D>): CollectionExpression<D>;
  /** Makes something else of each element. */
  select<R>(projection: (element: ExpressionOf<E>) => R): CollectionExpression<Projected<R>>;
  /** The same collection. A projection gives an array with or without this call. */
  toArray(): this;
  /** The first element, or null. */
  firstOrNull(predicate?: (element: ExpressionOf<E>) => Condition): ExpressionOf<E | null>;
  /** Whether there is an element, or one that passes. */
  any(predicate?: (element: ExpressionOf<E>) => Condition): Predicate;
  /** Whether every element passes; true of none. */
  all(predicate: (element: ExpressionOf<E>) => Condition): Predicate;
  /** The number of elements, or of those that pass. */
  count(predicate?: (element: ExpressionOf<E>) => Condition): NumberExpression<number>;
  /**
   * The number of different values. As in a `Set`, null is one of them.
   *
   * @example g.countDistinct((s) => s.buyerId)
   */
  countDistinct(value?: (element: ExpressionOf<E>) => unknown): NumberExpression<number>;
  /**
   * The values in the collection's order, as an array's `join` gives them: null counts as empty.
   *
   * @example b.crew.orderBy((s) => s.name).stringJoin((s) => s.name, ', ')
   */
  stringJoin(
    value: (element: ExpressionOf<E>) => Expression<string | Numeric>,
    separator: string,
  ): StringExpression<string>;
  /** The total; zero for none. */
  sum<V extends Numeric = E & Numeric>(
    value?: (element: ExpressionOf<E>) => Expression<V>,
  ): NumberExpression<Computed<V>>;
  /** The mean; null for none. */
  average<V extends Numeric = E & Numeric>(
    value?: (element: ExpressionOf<E>) => Expression<V>,
  ): NumberExpression<Average<V> | null>;
  /** The least; null for none. */
  min<V = E>(value?: (element: ExpressionOf<E>) => Expression<V>): ExpressionOf<NonNullable<V> | null>;
  /** The greatest; null for none. */
  max<V = E>(value?: (element: ExpressionOf<E>) => Expression<V>): ExpressionOf<NonNullable<V> | null>;
}

declare const grouped: unique symbol;

/** One result of a `groupBy` that no `select` follows. */
export interface Grouping<K, E> {
  readonly [grouped]: true;
  /** What the items have in common. */
  readonly key: K;
  /** The rows of the group. */
  readonly items: E[];
}

/** What callbacks are given after `groupBy`: the group's rows, and its key. */
export interface GroupExpression<K, E> extends CollectionExpression<E> {
  /** What the rows have in common. */
  readonly key: ExpressionOf<K>;
}
