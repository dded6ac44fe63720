import { QueryError } from '../errors/query-error';
import { nodeOf, unknownMember } from './expression-object';
import { type ExpressionShape, membersOf, scalarShape } from './expression-shape';
import { createNode, describe, fieldNode, memberNode, type Node, noArguments } from './nodes';
import { combine, isPlainObject, toOperand, undefinedValue } from './operands';

// Members that are named by text, which may have come from a request.

function namedMember(owner: Node, name: string): Node {
  const field = owner.shape.kind === 'object' ? owner.shape.fields.get(name) : undefined;
  if (field) return fieldNode(owner, name, field);
  const member = membersOf(owner.shape).get(name);
  if (!member?.access) throw unknownMember(owner, name);
  return memberNode(owner, member);
}

/** Whether the members of this value are the row's own, so that a name may reach them. */
function isPartOfRow({ shape }: Node): boolean {
  if (shape.kind === 'entity') return shape.type.ownership !== undefined;
  return shape.kind === 'owned' || shape.kind === 'json' || shape.kind === 'object';
}

/** The lambda for `where({ name: 'Tern' })`. */
export function objectFilter(element: ExpressionShape, filter: object): Node {
  if (!isPlainObject(filter)) {
    const remedy = nodeOf(filter) ? 'Return the expression from a callback.' : "Write, say, { name: 'Tern' }.";
    throw new QueryError('invalidValue', `A filter must be a callback or a plain object. ${remedy}`);
  }
  const variable = createNode('variable', noArguments, element);
  return createNode('lambda', [variable, combine('and', equalities(variable, filter))], scalarShape);
}

function equalities(owner: Node, filter: Record<string, unknown>): Node[] {
  return Object.entries(filter).flatMap(([name, value]) => {
    const member = namedMember(owner, name);
    if (value === undefined) throw undefinedValue(`The filter on ${describe(member)}`);
    if (!isPartOfRow(member) || typeof value !== 'object' || value === null) {
      return createNode('eq', [member, toOperand(value, member, 'eq')], scalarShape);
    }
    const nested = equalities(member, { ...value });
    if (nested.length > 0) return nested;
    throw new QueryError('invalidValue', `The filter on ${describe(member)} is empty. Name a member, or leave it out.`);
  });
}

/** The lambda for `orderBy('name')` or `orderBy('office.town')`. */
export function sortMember(element: ExpressionShape, path: string): Node {
  const variable = createNode('variable', noArguments, element);
  let key = variable;
  for (const name of path.split('.')) {
    key = namedMember(key, name);
    // A page's cursor holds the values that it is sorted by.
    if (key.op === 'member' && key.data.isHidden) {
      throw new QueryError('unknownMember', `${describe(key)} is hidden, so a name cannot sort by it. Use a callback.`);
    }
    if (key.shape.kind !== 'scalar' && !isPartOfRow(key)) break;
  }
  if (key.shape.kind === 'scalar') return createNode('lambda', [variable, key], scalarShape);
  throw new QueryError(
    'unknownMember',
    `${describe(key)} is not a value to sort by. A name reaches the row's own values; follow navigations in a callback.`,
  );
}
