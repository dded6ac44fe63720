import type { OperationOptions, Parameter } from '@keelson/postgres';
import type { QueryDefinition } from '../definition/query-definition';
import { QueryError } from '../errors/query-error';
import { describe, type Node } from '../expressions/nodes';
import { countNode } from '../expressions/steps';
import type { Relation } from '../relational/relation';
import { unpaged } from '../relational/subqueries';
import { type PageRows, planPageRows } from '../shaping/page-rows';
import type { RowLayout } from '../shaping/row-layout';
import { checkOptions } from './options';
import { CursorFormat } from './page-cursor';
import { PreparedQuery, type QueryPlan } from './prepared-query';

/** Options of `page`. */
export interface PageOptions extends OperationOptions {
  /** The most items on the page. */
  readonly size: number;
  /** The `nextCursor` of the page before; nothing for the first. */
  readonly after?: string | null | undefined;
}

/** One page of results. */
export interface Page<T> {
  /** In the query's order. */
  readonly items: T[];
  /** Gives the next page as `after`. Null on the last. */
  readonly nextCursor: string | null;
}

interface PagePlan extends QueryPlan, PageRows {
  readonly cursors: CursorFormat;
}

export async function readPage(definition: QueryDefinition, options: PageOptions): Promise<Page<unknown>> {
  checkOptions('page', options, ['size', 'after']);
  const size = countNode(options?.size, 'The size of a page', 1).data as number;
  const query = new PreparedQuery(definition);
  const name = describe(query.parts[0] as Node);
  let plan = query.plan('page', (relation, layout) => planPage(name, relation, layout, undefined));
  let position: Parameter[] = [];
  if (options.after !== undefined && options.after !== null) {
    position = plan.cursors.read(options.after);
    const isNullAt = position.map((text) => text === null);
    plan = query.plan(`page ${isNullAt}`, (relation, layout) => planPage(name, relation, layout, isNullAt));
  }
  // One more row than is wanted tells whether another page follows.
  const rows = await query.fetch(plan, options, [...position, String(size + 1)]);
  const last = rows.splice(size).length > 0 ? rows.at(-1) : undefined;
  const nextCursor = last ? plan.cursors.write(plan.positions.map((at) => last[at] as Parameter)) : null;
  return { items: await query.results(plan, rows, options), nextCursor };
}

function planPage(
  name: string,
  input: Relation,
  layout: RowLayout,
  isNullAt: readonly boolean[] | undefined,
): PagePlan {
  const relation = unpaged(input);
  if (relation.identity().length === 0) {
    throw new QueryError(
      'unsupported',
      `page() needs a key to break ties, and ${name} has none. Use skip() and take().`,
    );
  }
  if (relation.hasOwnOrder && relation.order.length === 0) {
    throw new QueryError('unsupported', 'page() cannot see an order inside fromSql(). Add orderBy().');
  }
  const rows = planPageRows(relation, layout, isNullAt);
  return { ...rows, isTracking: layout.isTracking, cursors: new CursorFormat(name, relation.order) };
}
