import { argument, type Node } from './nodes';

/** The operands of a chain of `and` or of `or`, without recursion, since a chain may have thousands. */
export function chainOperands(node: Node): Node[] {
  const operands: Node[] = [];
  const pending = [node];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.op !== node.op) operands.push(next);
    else for (let index = next.args.length - 1; index >= 0; index--) pending.push(argument(next, index));
  }
  return operands;
}

/** The variables that nodes use and do not themselves introduce. */
export function outerVariables(nodes: readonly Node[]): Set<Node> {
  const [own, outer] = [new Set<Node>(), new Set<Node>()];
  const pending = [...nodes];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.op === 'lambda') own.add(argument(node, 0));
    if (node.op === 'variable' && !own.has(node)) outer.add(node);
    for (const arg of node.args) pending.push(arg);
  }
  return outer;
}
