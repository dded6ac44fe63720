import type {
  Condition,
  DateExpression,
  EntityClass,
  Expression,
  ExpressionOf,
  Predicate,
  Scalar,
} from '@keelson/model';
import { didYouMean } from '@keelson/model';
import { QueryError } from '../errors/query-error';
import { nodeOf } from './expression-object';
import { derivedTypeOf, membersOf, scalarShape } from './expression-shape';
import { createNode, describe, memberNode, type Node, noArguments, tagOf } from './nodes';
import { combine, toCondition, undefinedValue, valueNode } from './operands';
import { emit } from './recording';

type Conditions = readonly (Condition | readonly Condition[])[];

function join(op: 'and' | 'or', conditions: Conditions): Predicate {
  // Array.from turns holes into undefined, which flat() would skip.
  const all = conditions.flatMap((part) => (Array.isArray(part) ? Array.from(part) : [part]));
  return emit(
    combine(
      op,
      all.map((condition) => toCondition(condition, op)),
    ),
  ) as Predicate;
}

/** True when all the conditions are, which come one by one or in arrays. True of none. */
export function and(...conditions: Conditions): Predicate {
  return join('and', conditions);
}

/** True when any of the conditions is, which come one by one or in arrays. False of none. */
export function or(...conditions: Conditions): Predicate {
  return join('or', conditions);
}

/** As `!`. */
export function not(condition: Condition): Predicate {
  return emit(createNode('not', [toCondition(condition, 'not')], scalarShape)) as Predicate;
}

/**
 * The database's time at the start of the transaction.
 *
 * @example db.sales.where((s) => s.at.gt(now().minus({ days: 30 })))
 */
export function now(): DateExpression<Date> {
  return emit(createNode('now', noArguments, scalarShape)) as DateExpression<Date>;
}

/**
 * A value of your own as an expression, so that an operator can start from it. It is bound like any other.
 *
 * @example db.lines.select((l) => value(1).subtract(l.discount))
 */
export function value<V extends Scalar>(constant: V): ExpressionOf<Unliteral<V>> {
  if (constant === undefined) throw undefinedValue('value()');
  const node = valueNode(constant);
  if (node.tag === 'object' || node.tag === 'array' || Number.isNaN(constant)) {
    throw new QueryError('invalidValue', 'value() takes a string, a number, a bigint, a boolean, a Date or bytes.');
  }
  return emit(node) as ExpressionOf<Unliteral<V>>;
}

type Unliteral<V> = '__keelson' extends keyof V
  ? V
  : V extends string
    ? string
    : V extends number
      ? number
      : V extends bigint
        ? bigint
        : V extends boolean
          ? boolean
          : V;

function ownerNode(entity: unknown, operator: string): Node {
  const node = nodeOf(entity);
  if (node) return node;
  throw new QueryError('invalidValue', `${operator}() takes the parameter of a query's callback, not an instance.`);
}

/**
 * A member that the model has and the class does not. Give its type to get that type's operators.
 *
 * @example db.boats.orderBy((b) => shadow<Date>(b, 'updatedAt'))
 */
export function shadow<V>(entity: Expression<unknown>, name: string): ShadowExpression<V> {
  const owner = ownerNode(entity, 'shadow');
  const members = membersOf(owner.shape);
  const member = members.get(name);
  if (member) return emit(memberNode(owner, member)) as ShadowExpression<V>;
  const hint = didYouMean(String(name), members.keys()) || ' Declare it in onModelCreating.';
  throw new QueryError('unknownMember', `${describe(owner)} has no shadow member '${name}'.${hint}`);
}

type ShadowExpression<V> = ExpressionOf<unknown extends V ? string | number | bigint | boolean | Date | null : V>;

/** As `entity instanceof derived`. */
export function isType<T>(entity: Expression<T>, derived: EntityClass<NoInfer<T> & object>): Predicate {
  const owner = ownerNode(entity, 'isType');
  const type = derivedTypeOf(owner.shape, derived, 'isType');
  return emit(createNode('isType', [owner], scalarShape, type, tagOf(type))) as Predicate;
}

/** Reaches the members of a derived class, in a filter, a projection or an include. They are null in other rows. */
export function asType<T, D extends T & object>(
  entity: Expression<T>,
  derived: EntityClass<D>,
): ExpressionOf<D | null> {
  const owner = ownerNode(entity, 'asType');
  const type = derivedTypeOf(owner.shape, derived, 'asType');
  return emit(createNode('asType', [owner], { kind: 'entity', type }, type, tagOf(type))) as ExpressionOf<D | null>;
}
