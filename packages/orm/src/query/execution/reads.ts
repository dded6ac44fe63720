import { canceledBy, type OperationOptions } from '@keelson/postgres';
import { sql } from 'kysely';
import type { QueryDefinition } from '../definition/query-definition';
import { QueryError } from '../errors/query-error';
import { describe, type Node } from '../expressions/nodes';
import type { Aggregate } from '../expressions/operator-names';
import { limitStep } from '../expressions/steps';
import { aggregateOf } from '../operators/aggregate-functions';
import type { Relation } from '../relational/relation';
import { aggregable, pushDown } from '../relational/subqueries';
import type { RowsPlan } from '../shaping/row-layout';
import { checkOptions, readOptions } from './options';
import { PreparedQuery, planRows } from './prepared-query';
import { bindAll, shapeRows } from './rows';

export async function readAll(definition: QueryDefinition, options?: OperationOptions): Promise<unknown[]> {
  checkOptions('toArray', options);
  const query = new PreparedQuery(definition);
  const plan = query.plan('rows', planRows);
  return query.results(plan, await query.fetch(plan, options), options);
}

export type OneRow = 'first' | 'firstOrNull' | 'single' | 'singleOrNull';

export async function readOne(definition: QueryDefinition, op: OneRow, options?: OperationOptions): Promise<unknown> {
  const isSingle = op === 'single' || op === 'singleOrNull';
  const query = new PreparedQuery(isSingle ? definition : definition.withStep((element) => limitStep(element, 1)));
  const plan = isSingle
    ? query.plan('single', (relation, layout) => planRows(anyFew(relation, 2), layout))
    : query.plan('rows', planRows);
  const rows = await query.fetch(plan, options);
  if (rows.length === 1) return (await query.results(plan, rows, options))[0];
  const name = describe(query.parts[0] as Node);
  if (rows.length > 1) {
    throw new QueryError('manyRows', `${op}() found more than one ${name}. Narrow the filter, or use first().`);
  }
  if (op === 'firstOrNull' || op === 'singleOrNull') return null;
  throw new QueryError('noRows', `${op}() found no ${name}. Use ${op}OrNull() where there may be none.`);
}

/** For when it does not matter which rows come, so that they need no sorting. */
function anyFew(input: Relation, count: number): Relation {
  const relation = input.isPaged ? pushDown(input) : input;
  relation.order = [];
  relation.limit = sql.lit(count);
  return relation;
}

export async function readAny(definition: QueryDefinition, options?: OperationOptions): Promise<boolean> {
  const query = new PreparedQuery(definition);
  const plan = query.plan('any', (relation, layout) => layout.compile(anyFew(relation, 1)));
  return (await query.fetch(plan, options)).length > 0;
}

export async function readAggregate(
  definition: QueryDefinition,
  op: Aggregate,
  options?: OperationOptions,
): Promise<unknown> {
  const query = new PreparedQuery(definition);
  const plan = query.plan(op, (input, layout) => {
    const relation = aggregable(input);
    relation.element = aggregateOf(op, relation.element, `the ${op} of ${describe(query.parts[0] as Node)}`);
    relation.order = [];
    return { ...planRows(relation, layout), isTracking: false };
  });
  return (await query.results(plan, await query.fetch(plan, options), options))[0];
}

/** Options of `stream`. */
export interface StreamOptions extends OperationOptions {
  /** The rows fetched at a time. The default is 250. */
  readonly batchSize?: number;
}

/** A cursor holds a connection, so collections come nested in their parent's row and need no second one. */
export async function* readStream(written: QueryDefinition, options?: StreamOptions): AsyncGenerator<unknown> {
  checkOptions('stream', options, ['batchSize']);
  const { services, settings } = written;
  if (settings.splitting === 'split') {
    throw new QueryError('unsupported', 'stream() reads one cursor, so it cannot be split. Leave out asSplitQuery().');
  }
  const definition = written.withSettings({ splitting: 'single', isTracking: settings.isTracking ?? false });
  const query = new PreparedQuery(definition);
  const plan = query.plan('rows', planRows);
  const { values } = query.shape;
  const executeOptions = { ...readOptions(definition, options), batchSize: options?.batchSize };
  for await (const rows of services.session.stream(plan.statement, bindAll(plan, values), executeOptions)) {
    for (const result of await shapeRows(services, plan, rows, values, executeOptions)) {
      if (options?.signal?.aborted) throw canceledBy(options.signal);
      yield result;
    }
  }
}

export function sqlOf(definition: QueryDefinition): string {
  const statements = (plan: RowsPlan): string[] => [plan.statement.sql, ...plan.splits.flatMap(statements)];
  const plan = new PreparedQuery(definition).plan('rows', planRows);
  return statements({ ...plan, statement: (plan.shortcut ?? plan).statement }).join(';\n');
}
