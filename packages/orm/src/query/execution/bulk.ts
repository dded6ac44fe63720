import type { ExpressionOf } from '@keelson/model';
import { DatabaseError, type OperationOptions } from '@keelson/postgres';
import { nameConstraint } from '../../mapping/constraint-subjects';
import { cachedPlan } from '../cache/plan-cache';
import { QueryShape } from '../cache/query-shape';
import type { QueryDefinition } from '../definition/query-definition';
import { QueryError } from '../errors/query-error';
import { assignmentsLambda } from '../expressions/assignments';
import type { ExpressionShape } from '../expressions/expression-shape';
import { argument, type Node } from '../expressions/nodes';
import { elementAfter, selectStep } from '../expressions/steps';
import { chainOperands } from '../expressions/walks';
import { misfitState } from '../operators/column-fit';
import { Translation } from '../relational/scope';
import { planBulkWrite } from '../shaping/bulk-plan';
import { checkOptions } from './options';
import { bindAll, shapeRows } from './rows';

/** Options of `executeUpdate` and `executeDelete`. */
export interface BulkOptions extends OperationOptions {
  /** Says that a query with no filter really is meant to reach every row. */
  readonly allRows?: boolean;
}

/** Options of a bulk write that gives rows back. */
export interface ReturningOptions<T, R> extends BulkOptions {
  /** What to give for each row, as in `select`: after an update from its new values, after a delete from its last. */
  readonly returning: (row: ExpressionOf<T>) => R;
}

const reshaping = 'select groupBy distinct join leftJoin selectMany union unionAll intersect except'.split(' ');

/** Options of `executeDelete`. */
export interface DeleteOptions extends BulkOptions {
  /** Deletes the rows for good, though their class has a `@DeletedAt`. */
  readonly permanent?: boolean;
}

/** Refuses a query that a bulk write cannot take, or that has no filter. */
export function checkBulk(
  definition: QueryDefinition,
  op: 'executeUpdate' | 'executeDelete',
  options: BulkOptions | undefined,
): { parts: Node[]; element: ExpressionShape & { kind: 'entity' } } {
  checkOptions(op, options, ['allRows', 'returning', ...(op === 'executeDelete' ? ['permanent'] : [])]);
  const parts = definition.record();
  const element = elementAfter(parts);
  if (element.kind !== 'entity' || parts.some((part) => reshaping.includes(part.op))) {
    throw new QueryError(
      'unsupported',
      `${op}() works on a set's own rows. Leave out select(), groupBy(), distinct(), joins and unions, and filter with in() or subquery().`,
    );
  }
  const { type } = element;
  if (options?.allRows !== true && !parts.some(isFilter)) {
    throw new QueryError(
      'unfiltered',
      `${op}() has no filter, and would reach every ${type.name}. Add where(), or pass { allRows: true } if that is meant.`,
    );
  }
  return { parts, element };
}

export async function writeBulk(
  definition: QueryDefinition,
  op: 'executeUpdate' | 'executeDelete',
  changes: unknown,
  options?: BulkOptions & { readonly returning?: unknown },
): Promise<number | unknown[]> {
  const { services, settings } = definition;
  const { parts, element } = checkBulk(definition, op, options);
  const { type } = element;
  const lambda = op === 'executeUpdate' ? assignmentsLambda(element, changes) : undefined;
  const returning = options?.returning === undefined ? undefined : selectStep(element, options.returning, 'returning');
  const nodes = [...parts, lambda, returning].filter((node) => node !== undefined);
  const shape = new QueryShape(services, nodes, settings.ignoredFilters);
  const plan = cachedPlan(services.model, `${op} ${settings.lock} ${shape.key}`, () => {
    const misfits = new Set<string>();
    const write = { parts, type, lambda, lock: settings.lock, misfits };
    return { ...planBulkWrite(new Translation(shape.filters), write, returning), misfits };
  });
  try {
    const executeOptions = { signal: options?.signal, timeout: options?.timeout };
    const result = await services.session.execute(plan.statement, bindAll(plan, shape.values), executeOptions);
    if (typeof plan.result === 'string') return plan.result === 'value' ? Number(result.rows[0]?.[0]) : result.rowCount;
    return shapeRows(services, { ...plan, shape: plan.result, isTracking: false }, result.rows, shape.values, {});
  } catch (error) {
    if (!(error instanceof DatabaseError) || error.sqlState !== misfitState || plan.misfits.size === 0) {
      throw nameConstraint(error, services.model, services.session.sensitiveLogging);
    }
    const message = `${op}() changed nothing, because a new value does not fit. ${[...plan.misfits].join(' ')}`;
    throw new QueryError('invalidValue', message, { cause: error });
  }
}

/** `where({})` and `and([])`, which is what an empty request comes to, filter nothing. */
function isFilter(part: Node): boolean {
  return part.op === 'related' || (part.op === 'where' && constantOf(argument(argument(part, 0), 1)) !== true);
}

function constantOf(node: Node): boolean | undefined {
  if (node.op === 'constant') return node.data;
  if (node.op === 'not') {
    const inner = constantOf(argument(node, 0));
    return inner === undefined ? undefined : !inner;
  }
  if (node.op !== 'and' && node.op !== 'or') return undefined;
  const operands = chainOperands(node).map(constantOf);
  const decisive = node.op === 'or';
  return operands.includes(decisive) ? decisive : operands.includes(undefined) ? undefined : !decisive;
}
