import { QueryError } from '../errors/query-error';
import { describe, type Node } from './nodes';

/** What JavaScript takes for white space, as the inside of a class. */
export const whiteSpace = '\\t-\\r \\u00a0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff';

const word = 'A-Za-z0-9_';
const lineEnd = '\\n\\r\\u2028\\u2029';
const classes: Partial<Record<string, string>> = { d: '0-9', w: word, s: whiteSpace };
const escapeSequence =
  /\\u[dD][89abAB][\da-fA-F]{2}\\u[\da-fA-F]{4}|\\u\{[\da-fA-F]+\}|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\./su;
const token = new RegExp(`${escapeSequence.source}|\\(\\?<(?![=!])[^>]+>|\\[(?:\\\\.|[^\\]\\\\])*\\]|.`, 'gsu');
const classToken = new RegExp(`${escapeSequence.source}|\\[`, 'gsu');

/** A `RegExp` in Postgres's syntax, in which `\b`, `.`, `\w` and others would otherwise mean something else. */
export function postgresPattern(subject: Node, { source, flags }: RegExp): string {
  const refuse = (what: string): never => {
    throw new QueryError(
      'unsupported',
      `${describe(subject)}.matches() was given a RegExp with ${what}, which Postgres does not have. Give the pattern as a string, in Postgres's syntax.`,
    );
  };
  if (/[yv]/.test(flags)) refuse('the flag y or v');
  const pattern = source.replace(token, (text) => {
    if (text === '\\b') return `(?:(?<=[${word}])(?![${word}])|(?<![${word}])(?=[${word}]))`;
    if (text === '\\B') return `(?:(?<=[${word}])(?=[${word}])|(?<![${word}])(?![${word}]))`;
    if (/^\\[dws]$/i.test(text)) return characterClass(`[${text}]`, refuse);
    if (text[0] === '\\') return character(text, refuse);
    if (text[0] === '[') return characterClass(text, refuse);
    if (text.startsWith('(?<')) return '(';
    if (text === '.' && !flags.includes('s')) return `[^${lineEnd}]`;
    if (flags.includes('m') && text === '^') return `(?<![^${lineEnd}])`;
    return flags.includes('m') && text === '$' ? `(?![^${lineEnd}])` : text;
  });
  return (flags.includes('i') ? '(?i)' : '(?c)') + pattern;
}

function character(escaped: string, refuse: (what: string) => never): string {
  const letter = escaped[1] as string;
  if (escaped.length > 2 && /[ux]/.test(letter)) {
    const codes = escaped.match(/[\da-f]+/gi)?.map((digits) => Number.parseInt(digits, 16)) ?? [];
    return `\\U${(String.fromCodePoint(...codes).codePointAt(0) as number).toString(16).padStart(8, '0')}`;
  }
  if (/[pPk]/.test(letter)) refuse(escaped);
  return /[a-z]/i.test(letter) && !/[bcfnrtv]/.test(letter) ? letter : escaped;
}

/** A class cannot hold a negated one, so `\W` and the like become alternatives beside it. */
function characterClass(text: string, refuse: (what: string) => never): string {
  const isNegated = text[1] === '^';
  const alternatives: string[] = [];
  // A hyphen beside a named class stands for itself.
  const written = text.slice(isNegated ? 2 : 1, -1).replace(/(?<=(?<!\\)\\[dws])-|(?<!\\)-(?=\\[dws])/gi, '\\-');
  const members = written.replace(classToken, (part) => {
    const named = part.length === 2 ? classes[part.slice(1).toLowerCase()] : undefined;
    if (!named) return part === '[' ? '\\[' : character(part, refuse);
    if (part === part.toLowerCase()) return named;
    alternatives.push(`[^${named}]`);
    return '';
  });
  const own = members.replace(/^\^/, '\\^');
  if (own !== '' && alternatives.length === 0) return `[${isNegated ? '^' : ''}${own}]`;
  const any = [...(own === '' ? [] : [`[${own}]`]), ...alternatives].join('|') || '(?!.).';
  return isNegated ? `(?:(?!${any}).)` : `(?:${any})`;
}
