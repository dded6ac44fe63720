import type { CollectionExpression } from '@keelson/model';
import { QueryError } from './errors/query-error';
import { emit } from './expressions/recording';
import { sequenceOfQuery } from './expressions/subquery';
import type { Query } from './query';

/**
 * Uses another query as a collection inside a callback, for rows that no navigation leads to.
 *
 * @example db.boats.where((b) => subquery(db.races).any((r) => r.winner.eq(b.name)))
 */
export function subquery<T>(query: Query<T>): CollectionExpression<T> {
  const sequence = sequenceOfQuery(query);
  if (!sequence) throw new QueryError('invalidValue', 'subquery() takes a set or a query that has not been run.');
  return emit(sequence) as CollectionExpression<T>;
}
