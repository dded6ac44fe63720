import { KeelsonError } from '@keelson/model';

/** Why a query was refused. Stable across releases. */
export type QueryErrorReason =
  | 'noRows'
  | 'manyRows'
  | 'unknownMember'
  | 'invalidValue'
  | 'invalidCursor'
  | 'misusedExpression'
  | 'unfiltered'
  | 'tooComplex'
  | 'notLoaded'
  | 'unsupported';

/** A query that cannot be run as written, or that did not find the one row that it had to. */
export class QueryError extends KeelsonError {
  readonly code = 'KEELSON_QUERY';
  override readonly name = 'QueryError';
  /** Tells a missing row or a bad request from a mistake in the code. */
  readonly reason: QueryErrorReason;

  constructor(reason: QueryErrorReason, message: string, options?: ErrorOptions) {
    super(message, options);
    this.reason = reason;
  }
}
