import { Strength } from './mentions';

/** Each node after those that it needs, and otherwise as listed. Within a cycle, the weakest needs are dropped until it opens. */
export function dependencyOrder<Node>(
  nodes: readonly Node[],
  needsOf: (node: Node) => ReadonlyMap<Node, Strength>,
  least: Strength = Strength.Quoted,
): Node[] {
  const within = new Map(nodes.map((node, at) => [node, at]));
  const edges = (node: Node): Node[] =>
    [...needsOf(node)].flatMap(([other, strength]) => (strength >= least && within.has(other) ? [other] : []));
  return cycles(nodes, edges).flatMap((cycle) => {
    cycle.sort((a, b) => (within.get(a) ?? 0) - (within.get(b) ?? 0));
    return cycle.length > 1 && least < Strength.Said ? dependencyOrder(cycle, needsOf, least + 1) : cycle;
  });
}

/** Tarjan's strongly connected components, each after those that it leads to. */
function cycles<Node>(nodes: readonly Node[], edges: (node: Node) => readonly Node[]): Node[][] {
  const found: Node[][] = [];
  const stack: Node[] = [];
  const depths = new Map<Node, number>();
  const visit = (node: Node): number => {
    const known = depths.get(node);
    if (known !== undefined) return known;
    const depth = stack.push(node) - 1;
    depths.set(node, depth);
    const lowest = edges(node).reduce((least, next) => Math.min(least, visit(next)), depth);
    if (lowest < depth) return lowest;
    const cycle = stack.splice(depth);
    for (const member of cycle) depths.set(member, Number.POSITIVE_INFINITY);
    found.push(cycle);
    return Number.POSITIVE_INFINITY;
  };
  for (const node of nodes) visit(node);
  return found;
}
