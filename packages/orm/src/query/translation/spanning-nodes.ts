import { argument, type Node } from '../expressions/nodes';
import { reachOf } from '../operators/fragment-text';

/** The nodes of one callback whose value for a row depends on other rows. */
export interface SpanningNodes {
  /** Windows, and fragments that act as one. Each list uses only those before it, since SQL cannot nest them. */
  readonly windows: Node[][];
  /** Fragments that call a function, which may be an aggregate. */
  readonly calls: Node[];
}

export function spanningNodes(lambda: Node): SpanningNodes {
  const variable = argument(lambda, 0);
  const [levels, calls] = [new Map<Node, number>(), new Set<Node>()];
  const levelOf = (root: Node, isOwn: boolean): number => {
    let level = 0;
    const pending: [Node, boolean][] = [[root, isOwn]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [node, isInCallback] = next;
      const reach = node.op === 'fragment' && isInCallback ? reachOf(node) : undefined;
      const args = node.op === 'fragment' ? operandsOf(node) : node.args;
      if (reach === 'window' || (node.op === 'window' && argument(node, 0) === variable)) {
        const own = levels.get(node) ?? 1 + Math.max(0, ...args.map((arg) => levelOf(arg, isInCallback)));
        levels.set(node, own);
        level = Math.max(level, own);
        continue;
      }
      if (reach === 'aggregate' || reach === 'call') calls.add(node);
      for (const arg of args) pending.push([arg, isInCallback && node.op !== 'lambda']);
    }
    return level;
  };
  const windows = Array.from({ length: levelOf(argument(lambda, 1), true) }, (): Node[] => []);
  for (const [node, level] of levels) windows[level - 1]?.push(node);
  return { windows, calls: [...calls] };
}

/** A fragment within a fragment is a part of its text. */
export function operandsOf(fragment: Node): Node[] {
  return fragment.args.flatMap((arg) => (arg.op === 'fragment' ? operandsOf(arg) : arg));
}

/** Whether a step's callback has a window. */
export function spansRows(step: Node): boolean {
  const lambda = step.op === 'lambda' ? step : step.args[0];
  return lambda?.op === 'lambda' && spanningNodes(lambda).windows.length > 0;
}
