import { DatabaseError, type OperationOptions } from '@keelson/postgres';
import { nameConstraint } from '../../mapping/constraint-subjects';
import { cachedPlan } from '../cache/plan-cache';
import { QueryShape } from '../cache/query-shape';
import type { QueryDefinition } from '../definition/query-definition';
import { QueryError } from '../errors/query-error';
import { assignmentsLambda } from '../expressions/assignments';
import { argument, type Node } from '../expressions/nodes';
import { elementAfter } from '../expressions/steps';
import { chainOperands } from '../expressions/walks';
import { misfitState } from '../operators/column-fit';
import { Translation } from '../relational/scope';
import { planBulkWrite } from '../translation/bulk-writes';
import { checkOptions } from './options';
import { bindAll } from './rows';

/** Options of `executeUpdate` and `executeDelete`. */
export interface BulkOptions extends OperationOptions {
  /** Says that a query with no filter really is meant to reach every row. */
  readonly allRows?: boolean;
}

export async function writeBulk(
  definition: QueryDefinition,
  op: 'executeUpdate' | 'executeDelete',
  changes: unknown,
  options?: BulkOptions,
): Promise<number> {
  checkOptions(op, options, ['allRows']);
  const { services, settings } = definition;
  const parts = definition.record();
  const element = elementAfter(parts);
  if (element.kind !== 'entity' || parts.some((part) => ['select', 'groupBy', 'distinct'].includes(part.op))) {
    throw new QueryError(
      'unsupported',
      `${op}() works on a set's own rows. Leave out select(), groupBy() and distinct().`,
    );
  }
  const { type } = element;
  if (options?.allRows !== true && !parts.some(isFilter)) {
    throw new QueryError(
      'unfiltered',
      `${op}() has no filter, and would reach every ${type.name}. Add where(), or pass { allRows: true } if that is meant.`,
    );
  }
  const lambda = op === 'executeUpdate' ? assignmentsLambda(element, changes) : undefined;
  const shape = new QueryShape(services, lambda ? [...parts, lambda] : parts, settings.ignoredFilters);
  const plan = cachedPlan(services.model, `${op} ${settings.lock} ${shape.key}`, () => {
    const misfits = new Set<string>();
    const write = { parts, type, lambda, lock: settings.lock, misfits };
    return { ...planBulkWrite(new Translation(shape.filters), write), misfits };
  });
  try {
    const executeOptions = { signal: options?.signal, timeout: options?.timeout };
    const result = await services.session.execute(plan.statement, bindAll(plan, shape.values), executeOptions);
    return plan.returnsCount ? Number(result.rows[0]?.[0]) : result.rowCount;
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
