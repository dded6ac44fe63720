export type { CollectionExpression, GroupExpression, Grouping, SortDirection } from './collection-expression';
export type { DateExpression, DateOnlyExpression } from './date-expression';
export type { EntityExpression, ExpressionOf, Projected, Scalar } from './entity-expression';
export type { Average, Computed, NumberExpression, Numeric } from './number-expression';
export type { StringExpression } from './string-expression';
export type {
  ArrayExpression,
  ComparableExpression,
  Condition,
  Expression,
  JsonExpression,
  Predicate,
  ValueExpression,
} from './value-expression';
export type { VectorExpression } from './vector-expression';
export type { WindowFunctions, WindowOptions } from './window';
