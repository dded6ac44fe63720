import { didYouMean } from '@keelson/model';
import { QueryError } from '../errors/query-error';
import { membersOf, namesOf } from './expression-shape';
import { describe, type Node } from './nodes';
import { familyOfValue, operatorsByFamily } from './value-families';

/** A symbol, so that no name is taken from the user's members. */
export const NODE = Symbol('node');

export const operatorAdvice =
  'JavaScript operators cannot be turned into SQL: write a.and(b) for &&, a.or(b) for ||, a.not() for !, ' +
  'a.eq(b) for ===, a.gt(b) for >, a.coalesce(b) for ?? and a.choose(b, c) for ?:.';

/** The base of what callbacks are given. */
export class ExpressionObject {
  declare [NODE]: Node;

  constructor(node: Node) {
    this[NODE] = node;
  }

  [Symbol.toPrimitive](): never {
    throw new QueryError(
      'misusedExpression',
      `${describe(this[NODE])} is an expression and has no value in JavaScript. ${operatorAdvice} ` +
        'For + and templates, use add() or concat().',
    );
  }
}

// Known names are getters and methods that are found first, so only a mistake pays for the proxy.
const unknownNames = new Proxy(Object.create(null), {
  get(_target, name, receiver: ExpressionObject): undefined {
    if (typeof name === 'symbol' || name === 'then' || !Object.hasOwn(receiver, NODE)) return undefined;
    const node = receiver[NODE];
    const family = node.shape.kind === 'scalar' ? familyOfValue(node) : undefined;
    throw unknownMember(node, name, family ? operatorsByFamily[family] : operatorsOf(receiver));
  },
});
Object.defineProperty(ExpressionObject.prototype, NODE, { writable: true });
Object.setPrototypeOf(ExpressionObject.prototype, unknownNames);

function operatorsOf(expression: object): string[] {
  const prototype: object = Object.getPrototypeOf(expression);
  if (prototype === ExpressionObject.prototype) return [];
  return [...Object.getOwnPropertyNames(prototype), ...operatorsOf(prototype)].filter((name) => name !== 'constructor');
}

export function unknownMember(owner: Node, name: string, operators: readonly string[] = []): QueryError {
  const members = namesOf(owner.shape);
  const shown = JSON.stringify(name.slice(0, 100)).slice(1, -1);
  const guess = didYouMean(name, [...members, ...operators]);
  let remedy = guess || ` It has: ${members.join(', ')}.`;
  if (members.length === 0 && operators.length > 0) {
    remedy = `${guess} It has: ${operators.join(', ')}. For anything else, write an sql fragment.`;
  } else if (operators.length > 0 && membersOf(owner.shape).has(name)) {
    remedy = ` It is a shadow member: use shadow(e, '${shown}').`;
  }
  const what = members.length > 0 ? 'mapped member' : 'member or operator';
  return new QueryError('unknownMember', `${describe(owner)} has no ${what} '${shown}'.${remedy}`);
}

/** The node behind an expression, and `undefined` for anything else. */
export function nodeOf(value: unknown): Node | undefined {
  return value instanceof ExpressionObject ? value[NODE] : undefined;
}
