import { dataOf, emptyLike, isKept, putMember } from './plain-values';

/** An object or array of the graph. */
interface Node {
  readonly data: object;
  readonly copy: object;
  /** A member is a node, or a value that is kept as it is. */
  readonly members: {
    readonly name: string;
    readonly node: Node | undefined;
    readonly value: unknown;
    readonly isFirst: boolean;
  }[];
  readonly holders: Node[];
  /** Its members that may lead to a cycle. */
  open: number;
  /** Its short copies: with no reference to an entity, and with those to short ones. */
  readonly short: [object?, object?];
}

/**
 * Copies a graph in proportion to its size. What leads to no cycle is copied once and shared. Anything else is whole
 * where it is nearest the root, and elsewhere has only its own values and those of the entities that it refers to.
 */
export function copyEachObject(root: object): object {
  const nodes = walk(root);
  const acyclic = nodes.filter(({ open }) => open === 0);
  for (const { holders } of acyclic) for (const holder of holders) if (--holder.open === 0) acyclic.push(holder);
  for (const { copy, members } of nodes) {
    for (const { name, node, value, isFirst } of members) {
      putMember(copy, name, node === undefined ? value : isFirst || node.open === 0 ? node.copy : shortCopy(node, 1));
    }
  }
  return (nodes[0] as Node).copy;
}

/** Breadth first, so that an object is first met at its place nearest the root. */
function walk(root: object): Node[] {
  const nodeOf = (data: object): Node => ({
    data,
    copy: emptyLike(data),
    members: [],
    holders: [],
    open: 0,
    short: [],
  });
  const nodes = new Map<unknown, Node>([[root, nodeOf(root)]]);
  for (const holder of nodes.values()) {
    for (const [name, member] of Object.entries(holder.data)) {
      if (typeof member === 'function') continue;
      const known = nodes.get(member);
      const value = known?.data ?? dataOf(member);
      const node = known ?? (isKept(value) ? undefined : nodeOf(value as object));
      holder.members.push({ name, node, value, isFirst: known === undefined });
      if (node === undefined) continue;
      nodes.set(member, node);
      node.holders.push(holder);
      holder.open++;
    }
  }
  return [...nodes.values()];
}

function shortCopy(source: Node, depth: 0 | 1): object {
  const known = source.short[depth];
  if (known !== undefined) return known;
  const copy = emptyLike(source.data);
  for (const { name, node, value } of source.members) {
    if (node === undefined || node.open === 0) putMember(copy, name, node?.copy ?? value);
    else if (depth === 1 && !Array.isArray(node.data)) putMember(copy, name, shortCopy(node, 0));
  }
  source.short[depth] = copy;
  return copy;
}
