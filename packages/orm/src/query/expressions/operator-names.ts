export type Comparison = 'eq' | 'ne' | 'gt' | 'gte' | 'lt' | 'lte';
export type Arithmetic = 'add' | 'subtract' | 'multiply' | 'divide' | 'modulo';
export type NumberFunction = 'abs' | 'floor' | 'ceil' | 'round';
export type TextMatch = 'contains' | 'startsWith' | 'endsWith' | 'like' | 'ilike' | 'matches';
export type TextFunction = 'toLowerCase' | 'toUpperCase' | 'trim' | 'concat' | 'length';
export type TextPart = 'substring' | 'indexOf' | 'padStart' | 'padEnd';
export type DatePart = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'dayOfWeek' | 'toDateOnly';
export type DateUnit = 'year' | 'quarter' | 'month' | 'week' | 'day' | 'hour' | 'minute' | 'second' | 'millisecond';
export type Distance = 'cosineDistance' | 'l2Distance' | 'innerProduct';
export type DocumentOperator = 'containsAll' | 'containsAny' | 'get' | 'hasKey';
export type Aggregate = 'count' | 'sum' | 'average' | 'min' | 'max';
export type Ranking = 'rowNumber' | 'rank' | 'denseRank' | 'lag' | 'lead';
export type SetOperator = 'union' | 'unionAll' | 'intersect' | 'except';
export type Ordering = 'orderBy' | 'orderByDescending' | 'thenBy' | 'thenByDescending';

/** Operators that need nothing but their arguments. */
export type PlainOperator =
  | Comparison
  | Arithmetic
  | NumberFunction
  | TextMatch
  | TextFunction
  | TextPart
  | DatePart
  | Distance
  | DocumentOperator
  | Aggregate
  | Ordering
  | SetOperator
  | ('join' | 'leftJoin' | 'selectMany' | 'stringJoin')
  | ('and' | 'or' | 'not' | 'in' | 'isNull' | 'coalesce' | 'choose' | 'any' | 'first' | 'key' | 'toText' | 'now')
  | ('variable' | 'lambda' | 'sequence' | 'where' | 'select' | 'groupBy' | 'distinct' | 'skip' | 'take' | 'include');
