import { QueryError } from '../errors/query-error';
import { nodeOf, unknownMember } from './expression-object';
import { type ExpressionShape, membersOf, namesOf, scalarShape } from './expression-shape';
import { createNode, describe, memberNode, type Node, noArguments } from './nodes';
import { isPlainObject, valueNode } from './operands';
import { recordLambda } from './recording';

/** The lambda for `executeUpdate`. Its body has an `eq` node, of a member and its new value, for each column. */
export function assignmentsLambda(element: ExpressionShape, changes: unknown): Node {
  const toBody = (result: unknown): Node => {
    const entries = isPlainObject(result) ? assignments(createNode('variable', noArguments, element), result) : [];
    if (entries.length > 0) return createNode('sequence', entries, scalarShape);
    throw new QueryError(
      'invalidValue',
      "executeUpdate() takes the members to change, as { name: 'x' } or (e) => ({ n: e.n.add(1) }).",
    );
  };
  if (typeof changes === 'function') return recordLambda('executeUpdate', element, changes, { toBody });
  return createNode('lambda', [createNode('variable', noArguments, element), toBody(changes)], scalarShape);
}

function assignments(owner: Node, changes: object): Node[] {
  return Object.entries(changes).flatMap(([name, value]): Node[] => {
    const member = membersOf(owner.shape).get(name);
    if (!member) throw unknownMember(owner, name);
    const target = memberNode(owner, member);
    if (value === undefined) {
      throw new QueryError(
        'invalidValue',
        `executeUpdate() was given undefined for ${describe(target)}. Pass null to clear it, or leave it out.`,
      );
    }
    if (target.shape.kind === 'json' && isPlainObject(value)) checkWhole(target, value);
    if ('memberKind' in member && member.memberKind === 'property') {
      return [createNode('eq', [target, nodeOf(value) ?? valueNode(value)], scalarShape)];
    }
    if (target.shape.kind === 'owned' && typeof value === 'object' && !nodeOf(value)) {
      return assignments(target, value ?? cleared(target.shape));
    }
    throw new QueryError(
      'unsupported',
      `executeUpdate() sets columns, and ${describe(target)} is not one. Set its foreign key or its members, or use saveChanges().`,
    );
  });
}

/** A JSON value is replaced as a whole, so a member that is left out would be lost. */
function checkWhole(target: Node, value: object): void {
  const missing = namesOf(target.shape).find((name) => !(name in value));
  if (missing === undefined) return;
  throw new QueryError(
    'invalidValue',
    `executeUpdate() replaces all of ${describe(target)}, which is stored as JSON, and '${missing}' is left out. Give every member, or an instance.`,
  );
}

function cleared(owned: ExpressionShape): object {
  const stored = [...membersOf(owned).values()].filter((member) => !('target' in member));
  return Object.fromEntries(stored.map((member) => [member.name, null]));
}
