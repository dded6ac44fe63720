export type { BulkOptions } from './execution/bulk';
export type { Page, PageOptions } from './execution/page';
export type { StreamOptions } from './execution/reads';
export { and, asType, isType, not, or, shadow, subquery } from './expressions/functions';
export type { TreeOptions } from './expressions/navigation-steps';
export { type SqlTag, sql } from './expressions/sql-tag';
export { type LockOptions, Query } from './query';
export { QueryError, type QueryErrorReason } from './query-error';
export type { Assignments, Filter, LastInclude, Loaded, ObjectFilter, Selector } from './query-types';
