import type { EntityClass } from '@keelson/model';
import { QueryError } from '../errors/query-error';
import { nodeOf, operatorAdvice } from './expression-object';
import { derivedTypeOf, type ExpressionShape, elementOf, scalarShape } from './expression-shape';
import { objectFilter, sortMember } from './named-members';
import { argument, createNode, type Node, noArguments, tagOf } from './nodes';
import { toCondition, toProjection, valueNode } from './operands';
import type { Aggregate, Ordering } from './operator-names';
import { type LambdaOptions, recordLambda } from './recording';

// Queries and collections share these. A step's shape is that of the elements after it.

export const asCondition: LambdaOptions = { toBody: toCondition };
const asProjection: LambdaOptions = { toBody: toProjection };
const asSortKey: LambdaOptions = { toBody: toExpression, mayPickMember: true };

export function toExpression(result: unknown, operator: string): Node {
  const node = nodeOf(result);
  if (node) return node;
  throw new QueryError(
    'misusedExpression',
    `The callback of ${operator}() must return one expression, such as e.name. ${operatorAdvice}`,
  );
}

function conditionLambda(operator: string, element: ExpressionShape, filter: unknown): Node {
  return typeof filter === 'object' && filter !== null
    ? objectFilter(element, filter)
    : recordLambda(operator, element, filter, asCondition);
}

export function whereStep(element: ExpressionShape, filter: unknown, operator = 'where'): Node {
  return createNode('where', [conditionLambda(operator, element, filter)], element);
}

/** Keeps the elements that fail: `all` is true when there are none. */
export function whereNotStep(element: ExpressionShape, filter: unknown): Node {
  const lambda = conditionLambda('all', element, filter);
  const negated = createNode('not', [argument(lambda, 1)], scalarShape);
  return createNode('where', [createNode('lambda', [argument(lambda, 0), negated], scalarShape)], element);
}

function directed(op: Ordering, direction: unknown): Ordering {
  if (direction === undefined) return op;
  const name = typeof direction === 'string' ? direction.toLowerCase() : undefined;
  if (name === 'asc' || name === 'desc') return name === 'asc' ? op : (`${op}Descending` as Ordering);
  throw new QueryError('invalidValue', `${op}() takes 'asc' or 'desc' as its direction.`);
}

export function orderStep(element: ExpressionShape, op: Ordering, key: unknown, direction?: unknown): Node {
  const lambda = typeof key === 'string' ? sortMember(element, key) : recordLambda(op, element, key, asSortKey);
  return createNode(directed(op, direction), [lambda], element);
}

export function countNode(count: unknown, name: string, least = 0): Node {
  if (Number.isSafeInteger(count) && (count as number) >= least) return valueNode(count);
  const given = typeof count === 'number' || count === undefined || count === null ? count : `a ${typeof count}`;
  throw new QueryError('invalidValue', `${name} takes a whole number from ${least} up, but was given ${given}.`);
}

export function pagingStep(element: ExpressionShape, op: 'skip' | 'take', count: unknown): Node {
  return createNode(op, [countNode(count, `${op}()`)], element);
}

export function limitStep(element: ExpressionShape, count: number): Node {
  return createNode('limit', noArguments, element, count, String(count));
}

export function selectStep(element: ExpressionShape, projection: unknown, operator = 'select'): Node {
  const lambda = recordLambda(operator, element, projection, asProjection);
  return createNode('select', [lambda], lambda.shape);
}

export function groupStep(element: ExpressionShape, key: unknown): Node {
  const lambda = recordLambda('groupBy', element, key, asProjection);
  return createNode('groupBy', [lambda], { kind: 'group', key: lambda.shape, element });
}

export function distinctStep(element: ExpressionShape): Node {
  return createNode('distinct', noArguments, element);
}

export function ofTypeStep(element: ExpressionShape, derived: EntityClass): Node {
  const type = derivedTypeOf(element, derived, 'ofType');
  return createNode('ofType', noArguments, { kind: 'entity', type }, type, tagOf(type));
}

/** A source and its steps are one flat list, so that many steps do not make a deep tree. */
export function sequenceNode(parts: readonly Node[]): Node {
  return createNode('sequence', parts, { kind: 'collection', element: elementAfter(parts) });
}

export function elementAfter(parts: readonly Node[]): ExpressionShape {
  const { shape } = parts.at(-1) as Node;
  return parts.length === 1 ? elementOf(shape) : shape;
}

export function withStep(collection: Node, step: Node): Node {
  collection.isUsed = true;
  return sequenceNode(collection.op === 'sequence' ? [...collection.args, step] : [collection, step]);
}

/** `args` are the user's, so that a filter that is given as `undefined` is not taken for none. */
export function filtered(collection: Node, operator: string, args: readonly unknown[]): Node {
  if (args.length === 0) return collection;
  return withStep(collection, whereStep(elementOf(collection.shape), args[0], operator));
}

export function aggregateNode(collection: Node, op: Aggregate | 'any', args: readonly unknown[]): Node {
  if (op === 'count' || op === 'any') return createNode(op, [filtered(collection, op, args)], scalarShape);
  return createNode(op, [selected(collection, op, args)], scalarShape);
}

export function selected(collection: Node, operator: string, args: readonly unknown[]): Node {
  if (args.length === 0) return collection;
  return withStep(collection, selectStep(elementOf(collection.shape), args[0], operator));
}

export function allNode(collection: Node, filter: unknown): Node {
  const failing = withStep(collection, whereNotStep(elementOf(collection.shape), filter));
  return createNode('not', [createNode('any', [failing], scalarShape)], scalarShape);
}
