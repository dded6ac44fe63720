import type {
  EntityMember,
  EntityType,
  JsonMember,
  NavigationMetadata,
  Property,
  SkipNavigation,
  ValueKind,
} from '@keelson/model';
import { limits } from '../errors/limits';
import { QueryError } from '../errors/query-error';
import { type ExpressionShape, nameOfShape, shapeOfMember } from './expression-shape';
import type { Aggregate, DateUnit, PlainOperator, Ranking } from './operator-names';

export type Navigation = NavigationMetadata | SkipNavigation;
/** What each kind of node holds besides its arguments. */
interface NodeData extends Record<PlainOperator, undefined> {
  /** The only two whose data is bound, and so is no part of the shape. */
  value: unknown;
  list: readonly unknown[];
  constant: boolean;
  member: EntityMember | JsonMember;
  field: string;
  object: { readonly names: readonly string[]; readonly isArray: boolean };
  fragment: { readonly strings: readonly string[]; readonly kind: ValueKind; readonly isOwn?: true };
  /** Whether the text that is looked for may be empty. */
  replaceAll: boolean;
  truncate: DateUnit;
  since: DateUnit;
  /** The unit of each amount. The arguments are the date, the amounts and perhaps a zone. */
  plus: readonly DateUnit[];
  minus: readonly DateUnit[];
  /** The text search configuration. */
  search: string | undefined;
  searchRank: string | undefined;
  window: WindowCall;
  isType: EntityType;
  asType: EntityType;
  ofType: EntityType;
  /** All rows of a type, or those of the fragment that is its argument. */
  set: EntityType;
  /** The rows that one entity's navigation leads to; the arguments are that entity's key values. */
  related: Navigation;
  /** One navigation of an include path, or the deferred member at its end; the arguments are a variable for its owner, then steps. */
  hop: Navigation | Property;
  /** A limit that is written into the SQL, as `first` and `single` need. */
  limit: number;
  ancestors: TreeWalk;
  descendants: TreeWalk;
}

/** The arguments are the variable of the callback that it was called in, then operands, partition keys and sort keys. */
interface WindowCall {
  readonly name: Aggregate | Ranking;
  readonly operandCount: number;
  readonly partitionCount: number;
  /** For each sort key. */
  readonly isDescending: readonly boolean[];
}

interface TreeWalk {
  readonly navigation: NavigationMetadata;
  readonly includeSelf: boolean;
}

export type Operator = keyof NodeData;

export interface NodeOf<O extends Operator> {
  readonly op: O;
  readonly args: readonly Node[];
  readonly shape: ExpressionShape;
  readonly data: NodeData[O];
  /** All that `data` contributes to the SQL, for the shape key. */
  readonly tag: string;
  readonly depth: number;
  readonly size: number;
  isUsed: boolean;
  /** For values and variables: the number that the walk `seenBy` gave them. */
  slot: number;
  seenBy: number;
}

/** What a callback recorded. */
export type Node = { [O in Operator]: NodeOf<O> }[Operator];

export const noArguments: readonly Node[] = [];

export function createNode(op: PlainOperator, args: readonly Node[], shape: ExpressionShape): Node;
export function createNode<O extends Operator>(
  op: O,
  args: readonly Node[],
  shape: ExpressionShape,
  data: NodeData[O],
  tag: string,
): Node;
export function createNode(
  op: Operator,
  args: readonly Node[],
  shape: ExpressionShape,
  data?: unknown,
  tag = '',
): Node {
  const isChain = op === 'and' || op === 'or';
  let depth = 1;
  let size = 1;
  for (const arg of args) {
    arg.isUsed = true;
    size += arg.size;
    depth = Math.max(depth, isChain && arg.op === op ? arg.depth : arg.depth + 1);
  }
  if (depth > limits.expressionDepth) throw tooDeep();
  if (size > limits.expressionSize || --nodesLeft < 0) throw tooLarge();
  return { op, args, shape, data, tag, depth, size, isUsed: false, slot: 0, seenBy: 0 } as Node;
}

let nodesLeft = Number.POSITIVE_INFINITY;

/** Stops `record` as soon as it has made more than any query could hold, which its result would show too late. */
export function withNodeBudget<T>(record: () => T): T {
  const outer = nodesLeft;
  nodesLeft = 2 * limits.expressionSize;
  try {
    return record();
  } finally {
    nodesLeft = outer;
  }
}

export function tooLarge(): QueryError {
  return new QueryError(
    'tooComplex',
    `The query has more than ${limits.expressionSize} operators and operands. Test many values with in([...]).`,
  );
}

export function tooDeep(): QueryError {
  return new QueryError(
    'tooComplex',
    `An expression is nested more than ${limits.expressionDepth} deep. Give long lists to and([...]), or([...]) or in([...]).`,
  );
}

export function argument(node: Node, index: number): Node {
  return node.args[index] as Node;
}

const tags = new WeakMap<object, string>();
let tagCount = 0;

/** A short text that stands for a piece of metadata. */
export function tagOf(metadata: object): string {
  let tag = tags.get(metadata);
  if (tag === undefined) {
    tag = `#${tagCount++}`;
    tags.set(metadata, tag);
  }
  return tag;
}

export function memberNode(owner: Node, member: EntityMember | JsonMember): Node {
  return createNode('member', [owner], shapeOfMember(member), member, tagOf(member));
}

export function fieldNode(owner: Node, name: string, shape: ExpressionShape): Node {
  return createNode('field', [owner], shape, name, JSON.stringify(name));
}

/** Names a node in a message, without any of its values. */
export function describe(node: Node): string {
  switch (node.op) {
    case 'member':
      return node.data.displayName;
    case 'field':
      return node.data;
    case 'variable':
    case 'set':
    case 'related':
      return nameOfShape(node.shape.kind === 'collection' ? node.shape.element : node.shape);
    case 'fragment':
      return 'an sql fragment';
    case 'window':
      return `over(…).${node.data.name}(…)`;
    case 'now':
      return 'now()';
    case 'sequence':
      return describe(argument(node, 0));
    case 'lambda':
      return describe(argument(node, 1));
    case 'and':
    case 'or':
      return `${node.op}(…)`;
    default:
      return node.args[0] ? `${describe(node.args[0])}.${node.op}(…)` : 'a value';
  }
}
