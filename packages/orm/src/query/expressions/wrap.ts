import { CollectionObject, GroupObject } from './collection-object';
import type { ExpressionObject } from './expression-object';
import { NODE } from './expression-object';
import { type ExpressionShape, membersOf, shapeOfMember } from './expression-shape';
import { createNode, fieldNode, type Node, tagOf } from './nodes';
import { emit } from './recording';
import { ScalarObject, ValueObject } from './scalar-object';

type ExpressionClass = new (node: Node) => ExpressionObject;

const classes = new WeakMap<object, ExpressionClass>();

/** The object through which a callback reaches a node's members and operators. */
export function wrap(node: Node): ExpressionObject {
  const { shape } = node;
  switch (shape.kind) {
    case 'scalar':
      return new ScalarObject(node);
    case 'collection':
      return new CollectionObject(node);
    case 'group':
      return new GroupObject(node);
    case 'entity':
      return new (classFor(shape.type, shape))(node);
    case 'owned':
      return new (classFor(shape.owned, shape))(node);
    case 'json':
      return new (classFor(shape.json, shape))(node);
    case 'object': {
      const expression = new ValueObject(node);
      for (const [name, field] of shape.fields) {
        Object.defineProperty(expression, name, { get: () => emit(fieldNode(node, name, field)) });
      }
      return expression;
    }
  }
}

/** Members are getters of a subclass, so one that is named like an operator wins. */
function classFor(metadata: object, shape: ExpressionShape): ExpressionClass {
  const known = classes.get(metadata);
  if (known) return known;
  class MembersObject extends ValueObject {}
  for (const member of membersOf(shape).values()) {
    if (!member.access) continue;
    const memberShape = shapeOfMember(member);
    const tag = tagOf(member);
    Object.defineProperty(MembersObject.prototype, member.name, {
      get(this: ExpressionObject): unknown {
        return emit(createNode('member', [this[NODE]], memberShape, member, tag));
      },
    });
  }
  classes.set(metadata, MembersObject);
  return MembersObject;
}
