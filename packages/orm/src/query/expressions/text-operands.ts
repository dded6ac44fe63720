import { QueryError } from '../errors/query-error';
import { scalarShape } from './expression-shape';
import { createNode, describe, type Node } from './nodes';
import { toOperand } from './operands';

export function searchNode(op: 'search' | 'searchRank', subject: Node, words: unknown, config: unknown): Node {
  if (config !== undefined && (typeof config !== 'string' || !/^[\p{L}\d_."]+$/u.test(config))) {
    throw new QueryError(
      'invalidValue',
      `${describe(subject)}.${op}() takes the name of a text search configuration last, such as 'english' or 'simple'.`,
    );
  }
  return createNode(op, [subject, toOperand(words, subject, op)], scalarShape, config, `'${config ?? ''}'`);
}

export function replaceNode(subject: Node, sought: unknown, replacement: unknown): Node {
  const operands = [sought, expandReplacement(subject, sought, replacement)].map((part) =>
    toOperand(part, subject, 'replaceAll'),
  );
  const mayBeEmpty = typeof sought !== 'string' || sought === '';
  return createNode('replaceAll', [subject, ...operands], scalarShape, mayBeEmpty, String(mayBeEmpty));
}

/** JavaScript reads `$$` and `$&` in a replacement, even for plain text. */
function expandReplacement(subject: Node, sought: unknown, replacement: unknown): unknown {
  if (typeof replacement !== 'string') return replacement;
  return replacement.replace(/\$[$&`']/g, (pattern) => {
    if (pattern === '$$') return '$';
    if (pattern === '$&' && typeof sought === 'string') return sought;
    throw new QueryError(
      'unsupported',
      `${describe(subject)}.replaceAll() cannot fill in ${pattern}. Write $$ for a dollar sign.`,
    );
  });
}
