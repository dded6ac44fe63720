import type { ExpressionOf } from './entity-expression';
import type { Average, Computed, NumberExpression, Numeric } from './number-expression';
import type { Expression, NullOf } from './value-expression';

type Keys = Expression<unknown> | readonly Expression<unknown>[];

/** The rows that `over` looks at. Where both orders are given, the one that is written first comes first. */
export interface WindowOptions {
  /** Only the rows that have the same values here. */
  readonly partitionBy?: Keys;
  /** Sorts them, with nulls last. */
  readonly orderBy?: Keys;
  /** Sorts them from high to low, with nulls first. */
  readonly orderByDescending?: Keys;
}

/** What `over` gives. With an order, an aggregate takes the rows up to this one and its ties; without one, all. */
export interface WindowFunctions {
  /** The row's place, from 1. The query's own order, then the key, breaks ties. */
  rowNumber(): NumberExpression<number>;
  /** The row's place, which ties share: 1, 1, 3. */
  rank(): NumberExpression<number>;
  /** As `rank`, without gaps: 1, 1, 2. */
  denseRank(): NumberExpression<number>;
  /** The value in the row before, or so many rows before; null if there is none. */
  lag<V>(value: Expression<V>, rows?: number): ExpressionOf<NonNullable<V> | null>;
  /** The value in the row after, or so many rows after; null if there is none. */
  lead<V>(value: Expression<V>, rows?: number): ExpressionOf<NonNullable<V> | null>;
  /** The number of rows. */
  count(): NumberExpression<number>;
  /** The total. */
  sum<V extends Numeric>(value: Expression<V>): NumberExpression<Computed<V>>;
  /** The mean of the values that are not null. */
  average<V extends Numeric>(value: Expression<V>): NumberExpression<Average<V> | NullOf<V>>;
  /** The least. */
  min<V>(value: Expression<V>): ExpressionOf<NonNullable<V> | NullOf<V>>;
  /** The greatest. */
  max<V>(value: Expression<V>): ExpressionOf<NonNullable<V> | NullOf<V>>;
}
