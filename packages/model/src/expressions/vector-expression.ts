import type { Double } from '../member-types/aliases';
import type { NumberExpression } from './number-expression';
import type { NullIn, NullOf, Operand, ValueExpression } from './value-expression';

type Other = Operand<readonly number[]>;

/** A `Vector`. Sorting by one of these measures, followed by `take` or `first`, can use an index. */
export interface VectorExpression<T> extends Omit<ValueExpression<T>, 'in'> {
  /**
   * From 0 for the same direction to 2 for the opposite.
   *
   * @example db.passages.orderBy((p) => p.embedding.cosineDistance(question)).take(5)
   */
  cosineDistance<O extends Other>(other: O): NumberExpression<Double | NullOf<T> | NullIn<O>>;
  /** The straight-line distance. */
  l2Distance<O extends Other>(other: O): NumberExpression<Double | NullOf<T> | NullIn<O>>;
  /** The dot product. It is highest for the nearest, so sort with `orderByDescending`. */
  innerProduct<O extends Other>(other: O): NumberExpression<Double | NullOf<T> | NullIn<O>>;
}
