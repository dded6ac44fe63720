/** Each is stated in docs/querying.md. */
export const limits = {
  /** Operators within operators. A chain of one logical operator counts once. */
  expressionDepth: 200,
  expressionSize: 200_000,
  includeDepth: 32,
  /** Subqueries that paging, `distinct` and `groupBy` wrap around each other. */
  subqueryDepth: 64,
  /** Postgres's own. */
  parameters: 65_535,
} as const;
