/** Each is stated in docs/querying.md. */
export const limits = {
  /** Operators within operators. A chain of one logical operator counts once. */
  expressionDepth: 200,
  expressionSize: 200_000,
  /** A value that later steps use twice is written out twice, so a short query can come to an endless statement. */
  statementSize: 1_000_000,
  includeDepth: 32,
  /** Subqueries that paging, `distinct` and `groupBy` wrap around each other. */
  subqueryDepth: 64,
  /** Postgres's own. */
  parameters: 65_535,
} as const;
