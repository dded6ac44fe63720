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

/** A lambda's arguments are its variable, its body, and in a join a second variable. */
export function variablesOf(lambda: Node): Node[] {
  return [argument(lambda, 0), ...lambda.args.slice(2)];
}

/** The variables that nodes use and do not themselves introduce. */
export function outerVariables(nodes: readonly Node[]): Set<Node> {
  const [own, outer] = [new Set<Node>(), new Set<Node>()];
  const pending = [...nodes];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.op === 'lambda') for (const variable of variablesOf(node)) own.add(variable);
    if (node.op === 'variable' && !own.has(node)) outer.add(node);
    for (const arg of node.args) pending.push(arg);
  }
  return outer;
}

/** Text that is the same for two nodes that say the same. `nameOf` names the variables that they do not introduce. */
export function structureOf(root: Node, nameOf: (variable: Node) => string): string {
  const own = new Map<Node, number>();
  let text = '';
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.op === 'lambda') for (const variable of variablesOf(node)) own.set(variable, own.size);
    if (node.op === 'variable') text += `${own.get(node) ?? nameOf(node)},`;
    else text += `${node.op}${node.tag}:${node.op === 'value' || node.op === 'list' ? node.slot : node.args.length},`;
    for (const arg of node.args) pending.push(arg);
  }
  return text;
}
