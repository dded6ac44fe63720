export type { CollectionExpression, GroupExpression, Grouping } from './collection-expression';
export type { EntityExpression, ExpressionOf, Projected, Scalar } from './entity-expression';
export type {
  ArrayExpression,
  Average,
  ComparableExpression,
  Computed,
  Condition,
  Expression,
  JsonExpression,
  NumberExpression,
  Numeric,
  Predicate,
  StringExpression,
  ValueExpression,
} from './value-expression';
