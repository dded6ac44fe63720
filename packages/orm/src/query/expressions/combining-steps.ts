import { QueryError } from '../errors/query-error';
import {
  constructionOfOwned,
  dataMembersOf,
  type ExpressionShape,
  elementOf,
  familyOf,
  membersOf,
  scalarShape,
  shapeOfMember,
} from './expression-shape';
import { argument, createNode, describe, type Node } from './nodes';
import { toCondition, toProjection } from './operands';
import type { SetOperator } from './operator-names';
import { recordLambda } from './recording';
import { toExpression } from './steps';
import { sequenceOfQuery } from './subquery';

function otherQuery(operator: string, other: unknown): Node {
  const sequence = sequenceOfQuery(other);
  if (sequence) return sequence;
  throw new QueryError('invalidValue', `${operator}() takes a set or a query that has not been run.`);
}

/** The arguments are the other query, the predicate and the result. */
export function joinStep(
  element: ExpressionShape,
  op: 'join' | 'leftJoin',
  other: unknown,
  on: unknown,
  result: unknown,
): Node {
  const sequence = otherQuery(op, other);
  const second = elementOf(sequence.shape);
  const predicate = recordLambda(op, element, on, { toBody: toCondition, second });
  const projection = recordLambda(op, element, result, { toBody: toProjection, second });
  return createNode(op, [sequence, predicate, projection], projection.shape);
}

/** The arguments are the collection and, if there is one, the result. */
export function selectManyStep(element: ExpressionShape, collection: unknown, result: unknown): Node {
  const op = 'selectMany';
  const toBody = (given: unknown): Node => sequenceOfQuery(given) ?? toExpression(given, op);
  const items = recordLambda(op, element, collection, { toBody });
  const { shape } = items;
  const isArray = shape.kind === 'scalar' && shape.family === 'array';
  if (shape.kind !== 'collection' && shape.kind !== 'group' && !isArray) {
    throw new QueryError(
      'invalidValue',
      `selectMany() takes a collection, an array or a query, and ${describe(argument(items, 1))} is not one.`,
    );
  }
  const second = isArray ? scalarShape : elementOf(shape);
  if (result === undefined) return createNode(op, [items], second);
  const projection = recordLambda(op, element, result, { toBody: toProjection, second });
  return createNode(op, [items, projection], projection.shape);
}

export function setStep(element: ExpressionShape, op: SetOperator, other: unknown): Node {
  const sequence = otherQuery(op, other);
  const shape = commonShape(element, elementOf(sequence.shape), op, '');
  const keepsClass = (op === 'intersect' || op === 'except') && shape.kind === 'entity';
  return createNode(op, [sequence], keepsClass ? element : shape);
}

function commonShape(a: ExpressionShape, b: ExpressionShape, op: SetOperator, path: string): ExpressionShape {
  const refuse = (problem: string): QueryError =>
    new QueryError(
      'invalidValue',
      `The sides of ${op}() must agree, but ${path === '' ? '' : `at '${path}' `}${problem}.`,
    );
  if (a.kind === 'collection' || a.kind === 'group' || b.kind === 'collection' || b.kind === 'group') {
    throw new QueryError('unsupported', `${op}() cannot combine collections or groups. Select them in a later step.`);
  }
  const ownedClass = constructionOfOwned(a)?.class;
  if (ownedClass && ownedClass === constructionOfOwned(b)?.class) {
    // The two may be stored in different ways, so they are combined member by member.
    const isSame = a.kind === b.kind && membersOf(a).values().next().value === membersOf(b).values().next().value;
    return isSame ? a : commonShape(membersAsObject(a), membersAsObject(b), op, path);
  }
  if (a.kind === 'entity' && b.kind === 'entity') {
    const type = familyOf(a.type.rootType).findLast((base) =>
      [a.type, b.type].every((own) => familyOf(base).includes(own)),
    );
    if (type) return { kind: 'entity', type };
    throw refuse(`one gives ${a.type.name} and the other ${b.type.name}. Select the same members from each`);
  }
  if (a.kind === 'object' && constructionOfOwned(b)) return commonShape(a, membersAsObject(b), op, path);
  if (b.kind === 'object' && constructionOfOwned(a)) return commonShape(membersAsObject(a), b, op, path);
  if (a.kind === 'object' && b.kind === 'object') {
    const lone = [...a.fields.keys(), ...b.fields.keys()].find((name) => !a.fields.has(name) || !b.fields.has(name));
    if (lone !== undefined) throw refuse(`only one has '${lone}'`);
    const fields = [...a.fields].map(([name, field]) => {
      const other = b.fields.get(name) as ExpressionShape;
      return [name, commonShape(field, other, op, path === '' ? name : `${path}.${name}`)] as const;
    });
    return { kind: 'object', fields: new Map(fields) };
  }
  if (a.kind === 'scalar' && b.kind === 'scalar') return a.family ? a : b;
  throw refuse('they give different kinds of value. Select single members from each');
}

function membersAsObject(owned: ExpressionShape): ExpressionShape {
  return {
    kind: 'object',
    fields: new Map(dataMembersOf(owned).map((member) => [member.name, shapeOfMember(member)])),
  };
}
