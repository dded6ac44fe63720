import type { OperationOptions } from '@keelson/postgres';
import type { QueryDefinition } from '../definition/query-definition';
import { countNode, pagingStep } from '../expressions/steps';
import { checkOptions } from './options';
import { readAggregate, readAll } from './reads';

/** Options of `pageByNumber`. */
export interface NumberedPageOptions extends OperationOptions {
  /** Which page, from 1. */
  readonly number: number;
  /** The most items on a page. */
  readonly size: number;
}

/** One page of results, for a list that shows how many pages there are. */
export interface NumberedPage<T> {
  /** In the query's order. Empty past the last page. */
  readonly items: T[];
  /** The number of results on all pages together. */
  readonly total: number;
}

export async function readNumberedPage(
  definition: QueryDefinition,
  options: NumberedPageOptions,
): Promise<NumberedPage<unknown>> {
  checkOptions('pageByNumber', options, ['number', 'size']);
  const { number, size, ...rest } = options ?? {};
  countNode(number, 'The number of a page', 1);
  countNode(size, 'The size of a page', 1);
  const before = Math.min((number - 1) * size, Number.MAX_SAFE_INTEGER);
  const page = definition
    .withStep((element) => pagingStep(element, 'skip', before))
    .withStep((element) => pagingStep(element, 'take', size));
  const items = await readAll(page, rest);
  const isLast = items.length < size && (items.length > 0 || before === 0);
  // Counting must not lock the rows of the other pages.
  const total = isLast
    ? before + items.length
    : await readAggregate(definition.withSettings({ lock: undefined }), 'count', rest);
  return { items, total: total as number };
}
