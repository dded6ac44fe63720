import { limits } from '../errors/limits';
import { QueryError } from '../errors/query-error';
import { unknownMember } from './expression-object';
import { type ExpressionShape, elementOf, familyOf, membersOf, nameOfShape } from './expression-shape';
import { argument, createNode, describe, memberNode, type Node, noArguments, tagOf } from './nodes';
import { type LambdaOptions, recordLambda } from './recording';
import { countNode, toExpression } from './steps';
import { outerVariables } from './walks';

const asPath: LambdaOptions = { toBody: toExpression };

/** `before` is the path that `thenInclude` goes on from. The step holds the whole path from the element. */
export function includeStep(element: ExpressionShape, before: readonly Node[], path: unknown, refine: unknown): Node {
  const operator = before.length === 0 ? 'include' : 'thenInclude';
  const owner = before.at(-1)?.shape ?? element;
  if (owner.kind !== 'entity') {
    throw new QueryError('unsupported', `${operator}() works only on entities. Put it before select() or groupBy().`);
  }
  const lambda = typeof path === 'string' ? namedPath(owner, path) : recordLambda(operator, owner, path, asPath);
  const [target, steps] = splitSteps(argument(lambda, 1));
  if (refine !== undefined) {
    const refined = recordLambda(operator, argument(lambda, 1).shape, refine, asPath);
    const [source, more] = splitSteps(argument(refined, 1));
    if (source !== argument(refined, 0) || source.shape.kind !== 'collection') {
      throw new QueryError(
        'unsupported',
        `The second callback of ${operator}() must filter, sort or page the collection that it is given.`,
      );
    }
    steps.push(...more);
  }
  const hops = [...before, ...hopsTo(target, argument(lambda, 0), steps, operator)];
  if (hops.length > limits.includeDepth) {
    throw new QueryError(
      'tooComplex',
      `An include path from ${nameOfShape(element)} has more than ${limits.includeDepth} navigations. Load a tree with descendants().`,
    );
  }
  return createNode('include', hops, element);
}

export function thenIncludeStep(
  element: ExpressionShape,
  earlier: readonly Node[],
  path: unknown,
  refine: unknown,
): Node {
  const previous = earlier.findLast((step) => step.op === 'include');
  if (!previous) throw new QueryError('unsupported', 'thenInclude() must come after include().');
  return includeStep(element, previous.args, path, refine);
}

function splitSteps(node: Node): [Node, Node[]] {
  return node.op === 'sequence' ? [argument(node, 0), node.args.slice(1)] : [node, []];
}

function hopsTo(target: Node, variable: Node, steps: readonly Node[], operator: string): Node[] {
  const refused = steps.find((step) => step.op === 'select' || step.op === 'distinct');
  if (refused) {
    throw new QueryError('unsupported', `${operator}() cannot use ${refused.op}(). Project the query with select().`);
  }
  const hops: Node[] = [];
  for (let node = target; node !== variable || hops.length === 0; node = argument(node, 0)) {
    const member = node.op === 'member' && 'memberKind' in node.data ? node.data : undefined;
    if (member?.memberKind === 'navigation' || member?.memberKind === 'skipNavigation') {
      const isLast = hops.length === 0;
      const shape = (isLast && steps.at(-1)?.shape) || elementOf(node.shape);
      const args = isLast && steps.length > 0 ? [variable, ...steps] : noArguments;
      hops.unshift(createNode('hop', args, shape, member, tagOf(member)));
    } else if (member?.memberKind === 'property' && member.isDeferred && node === target && steps.length === 0) {
      hops.push(createNode('hop', noArguments, node.shape, member, tagOf(member)));
    } else if (node.op !== 'asType' && !(member?.memberKind === 'owned' && hops.length > 0)) {
      throw new QueryError(
        'unknownMember',
        `${operator}() takes a navigation, and ${describe(node)} is not one. Columns that are not deferred and owned values are always loaded.`,
      );
    }
  }
  if (hops.length > 1 && outerVariables(steps).has(variable)) {
    throw new QueryError(
      'unsupported',
      `A filter on ${describe(target)} can use only that collection's owner. Reach it with thenInclude().`,
    );
  }
  return hops;
}

/** `include('sails.rigging')`, which also finds the navigations of derived classes. */
function namedPath(owner: ExpressionShape, path: string): Node {
  const variable = createNode('variable', noArguments, owner);
  let node = variable;
  for (const name of path.split('.')) {
    const shape = elementOf(node.shape);
    const candidates = shape.kind === 'entity' ? familyOf(shape.type).map((type) => type.members) : [membersOf(shape)];
    const [member, other] = new Set(candidates.flatMap((members) => members.get(name) ?? []));
    if (!member?.access) throw unknownMember(createNode('variable', noArguments, shape), name);
    if (other) {
      throw new QueryError(
        'unknownMember',
        `'${name}' may be ${member.displayName} or ${other.displayName}. Choose with (e) => asType(e, Class).${name}.`,
      );
    }
    node = memberNode(node, member);
  }
  return createNode('lambda', [variable, node], node.shape);
}

/** How far `ancestors` and `descendants` go. */
export interface TreeOptions {
  /** Also gives the rows that the walk starts from. */
  readonly includeSelf?: boolean;
  /** The most steps to take: 1 gives parents, or children. */
  readonly maxDepth?: number;
}

export function treeStep(
  element: ExpressionShape,
  op: 'ancestors' | 'descendants',
  path: unknown,
  options: TreeOptions,
): Node {
  const lambda = recordLambda(op, element, path, asPath);
  const body = argument(lambda, 1);
  const navigation = body.op === 'member' && 'memberKind' in body.data ? body.data : undefined;
  if (
    navigation?.memberKind !== 'navigation' ||
    argument(body, 0) !== argument(lambda, 0) ||
    navigation.foreignKey.principal.rootType !== navigation.foreignKey.dependent.rootType
  ) {
    throw new QueryError(
      'unsupported',
      `${op}() takes either end of a self-reference, such as (e) => e.parent, and ${describe(body)} is not one.`,
    );
  }
  const includeSelf = options.includeSelf === true;
  const args = options.maxDepth === undefined ? noArguments : [countNode(options.maxDepth, 'maxDepth')];
  const { principal, dependent } = navigation.foreignKey;
  const reached = op === 'ancestors' ? principal : dependent;
  // The start may be of a class that the relationship does not lead to.
  const type = includeSelf && principal !== dependent ? reached.rootType : reached;
  return createNode(op, args, { kind: 'entity', type }, { navigation, includeSelf }, tagOf(navigation) + includeSelf);
}
