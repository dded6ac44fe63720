import { types } from 'node:util';
import { limits } from '../errors/limits';
import { QueryError } from '../errors/query-error';
import { NODE, nodeOf, operatorAdvice } from './expression-object';
import { type ExpressionShape, scalarShape } from './expression-shape';
import { createNode, describe, type Node, noArguments, tooDeep } from './nodes';
import { shapeAsResult } from './value-families';

/** As much of a value as may change the SQL. The three classes of number go from narrow to wide. */
export type ValueClass =
  ('int32' | 'int53' | 'float') | ('null' | 'bigint' | 'string' | 'boolean' | 'date' | 'bytes' | 'array' | 'object');

export function classOf(value: unknown): ValueClass {
  switch (typeof value) {
    case 'number':
      return (value | 0) === value ? 'int32' : Number.isSafeInteger(value) ? 'int53' : 'float';
    case 'string':
      return 'string';
    case 'bigint':
      return 'bigint';
    case 'boolean':
      return 'boolean';
    default:
      if (value === null) return 'null';
      if (Array.isArray(value)) return 'array';
      return types.isDate(value) ? 'date' : types.isUint8Array(value) ? 'bytes' : 'object';
  }
}

export function valueNode(value: unknown): Node {
  return createNode('value', noArguments, scalarShape, value, classOf(value));
}

function constantNode(value: boolean): Node {
  return createNode('constant', noArguments, scalarShape, value, value ? 't' : 'f');
}

export function undefinedValue(place: string): QueryError {
  return new QueryError(
    'invalidValue',
    `${place} was given undefined. Pass null to mean no value, or leave the call out to mean any value.`,
  );
}

/** A value or an expression given to `subject.operator()`. */
export function toOperand(value: unknown, subject: Node, operator: string): Node {
  if (value === undefined) throw undefinedValue(`${describe(subject)}.${operator}()`);
  if (typeof value === 'function' || typeof value === 'symbol' || Number.isNaN(value)) {
    const what = typeof value === 'number' ? 'NaN' : `a ${typeof value}`;
    throw new QueryError('invalidValue', `${describe(subject)}.${operator}() was given ${what}. Pass a value.`);
  }
  return nodeOf(value) ?? valueNode(value);
}

/** The values of `in`, which are bound as one array. Whether null is among them is part of the shape. */
export function toList(values: unknown, subject: Node): Node {
  if (values === undefined) throw undefinedValue(`${describe(subject)}.in()`);
  if (!Array.isArray(values) && !types.isSet(values)) {
    throw new QueryError('invalidValue', `${describe(subject)}.in() takes an array, a Set or a query.`);
  }
  const present: unknown[] = [];
  let hasNull = false;
  let widest: ValueClass = 'int32';
  for (const value of values) {
    if (value === null) hasNull = true;
    else if (nodeOf(value)) {
      throw new QueryError('invalidValue', `The list of ${describe(subject)}.in() holds an expression. Use or().`);
    } else {
      if (value === undefined || Number.isNaN(value)) toOperand(value, subject, 'in');
      const found = typeof value === 'number' ? classOf(value) : 'object';
      if (found === 'object' || widest === 'int32' || (widest === 'int53' && found === 'float')) widest = found;
      present.push(value);
    }
  }
  const list = createNode('list', noArguments, scalarShape, present, widest);
  const test = createNode('in', [subject, list], scalarShape);
  return hasNull ? createNode('or', [test, createNode('isNull', [subject], scalarShape)], scalarShape) : test;
}

export function toCondition(value: unknown, operator: string): Node {
  const node = typeof value === 'boolean' ? constantNode(value) : nodeOf(value);
  if (node?.shape.kind === 'scalar') return node;
  if (node) {
    const remedy = node.shape.kind === 'collection' ? 'any()' : 'isNotNull()';
    throw new QueryError('misusedExpression', `${describe(node)} is not a condition. Use ${remedy}.`);
  }
  if (value === undefined) {
    throw new QueryError(
      'invalidValue',
      `${operator}() needs a condition, but got undefined. Is a return missing? Use true for a condition that every row meets.`,
    );
  }
  const advice = types.isPromise(value) ? 'A callback cannot be async.' : operatorAdvice;
  throw new QueryError('misusedExpression', `${operator}() needs a condition, such as e.name.eq('x'). ${advice}`);
}

/** Joins conditions. Constants are kept, so that every operand counts as used, and Postgres folds them. */
export function combine(op: 'and' | 'or', conditions: readonly Node[]): Node {
  return conditions.length === 0 ? constantNode(op === 'and') : createNode(op, conditions, scalarShape);
}

/** What a `select` or `groupBy` callback returned: expressions, constants, and objects and arrays of those. */
export function toProjection(value: unknown, operator: string, path = '', depth = 0): Node {
  const node = nodeOf(value);
  if (node) return node;
  const place = path === '' ? `${operator}()` : `'${path}' in ${operator}()`;
  if (value === undefined) {
    throw new QueryError('invalidValue', `${place} is undefined. Use null, and put an object literal in brackets.`);
  }
  const found = classOf(value);
  if (found !== 'object' && found !== 'array') return valueNode(value);
  if (depth > limits.expressionDepth) throw tooDeep();
  if (found === 'object' && !isPlainObject(value)) {
    throw new QueryError(
      'misusedExpression',
      `${place} must be an expression, a constant or a plain object. Make instances from the results, and await outside the callback.`,
    );
  }
  if (Object.hasOwn(value as object, NODE)) {
    throw new QueryError('misusedExpression', `${place} spreads an expression. Name its members, or nest it whole.`);
  }
  const fields = new Map<string, ExpressionShape>();
  const args = Object.entries(value as object).map(([name, part]) => {
    if (name === '__proto__') throw new QueryError('invalidValue', `${place} cannot have a key named __proto__.`);
    const field = toProjection(part, operator, path === '' ? name : `${path}.${name}`, depth + 1);
    fields.set(name, shapeAsResult(field));
    return field;
  });
  const names = [...fields.keys()];
  const data = { names, isArray: found === 'array' };
  return createNode('object', args, { kind: 'object', fields }, data, found + JSON.stringify(names));
}

/** Also true of another realm's objects. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
