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

const word = 'A-Za-z0-9_';
const space = '\\t-\\r \\u00a0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff';
const lineEnd = '\\n\\r\\u2028\\u2029';
const classes: Partial<Record<string, string>> = { d: '0-9', w: word, s: space };
const token =
  /\\u[dD][89abAB][\da-fA-F]{2}\\u[\da-fA-F]{4}|\\u\{[\da-fA-F]+\}|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\.|\(\?<(?![=!])[^>]+>|\[\^?\]?|./gsu;

/** A `RegExp` in Postgres's syntax, in which `\b`, `.`, `\w` and others would otherwise mean something else. */
export function postgresPattern(subject: Node, { source, flags }: RegExp): string {
  const refuse = (what: string): QueryError =>
    new QueryError(
      'unsupported',
      `${describe(subject)}.matches() was given a RegExp with ${what}, which Postgres does not have. Give the pattern as a string, in Postgres's syntax.`,
    );
  if (/[yv]/.test(flags)) throw refuse('the flag y or v');
  let inClass = false;
  const escaped = (text: string): string => {
    const letter = text[1] as string;
    const members = classes[letter.toLowerCase()];
    if (members) {
      const isNegated = letter !== letter.toLowerCase();
      return inClass ? (isNegated ? text : members) : `[${isNegated ? '^' : ''}${members}]`;
    }
    if (letter === 'b' && !inClass) return `(?:(?<=[${word}])(?![${word}])|(?<![${word}])(?=[${word}]))`;
    if (letter === 'B' && !inClass) return `(?:(?<=[${word}])(?=[${word}])|(?<![${word}])(?![${word}]))`;
    if (text.length > 2 && /[ux]/.test(letter)) {
      const codes = text.match(/[\da-f]+/gi)?.map((digits) => Number.parseInt(digits, 16)) ?? [];
      return `\\U${(String.fromCodePoint(...codes).codePointAt(0) as number).toString(16).padStart(8, '0')}`;
    }
    if (/[pPk]/.test(letter)) throw refuse(text);
    return /[a-z]/i.test(letter) && !/[bcfnrtv]/.test(letter) ? letter : text;
  };
  const pattern = source.replace(token, (text) => {
    if (text[0] === '\\') return escaped(text);
    if (inClass) {
      inClass = !text.endsWith(']');
      return text[0] === '[' ? `\\${text}` : text;
    }
    if (text === '[^]' || text === '[]') return text === '[]' ? '(?!)' : '.';
    if (text[0] === '[') inClass = true;
    if (text.startsWith('(?<')) return '(';
    if (text === '.' && !flags.includes('s')) return `[^${lineEnd}]`;
    if (flags.includes('m') && text === '^') return `(?<![^${lineEnd}])`;
    return flags.includes('m') && text === '$' ? `(?![^${lineEnd}])` : text;
  });
  return (flags.includes('i') ? '(?i)' : '(?c)') + pattern;
}
