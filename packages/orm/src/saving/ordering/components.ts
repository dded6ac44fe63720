/** Numbers the strongly connected components of a graph (Tarjan's algorithm, with a stack of its own). */
export function findComponents<Node>(
  nodes: Iterable<Node>,
  successorsOf: (node: Node) => readonly Node[],
): Map<Node, number> {
  const components = new Map<Node, number>();
  const order = new Map<Node, number>();
  const open: Node[] = [];
  const path: { node: Node; index: number; low: number; next: number }[] = [];
  const enter = (node: Node): void => {
    path.push({ node, index: order.size, low: order.size, next: 0 });
    order.set(node, order.size);
    open.push(node);
  };
  for (const start of nodes) {
    if (!order.has(start)) enter(start);
    for (let step = path.at(-1); step !== undefined; step = path.at(-1)) {
      const successor = successorsOf(step.node)[step.next++];
      if (successor !== undefined) {
        const seen = order.get(successor);
        if (seen === undefined) enter(successor);
        else if (!components.has(successor)) step.low = Math.min(step.low, seen);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent !== undefined) parent.low = Math.min(parent.low, step.low);
      if (step.low < step.index) continue;
      for (const member of open.splice(open.lastIndexOf(step.node))) components.set(member, step.index);
    }
  }
  return components;
}
