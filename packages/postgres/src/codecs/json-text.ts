import { ValueError } from '../errors/usage-errors';
import { textFault } from '../sql/text-fault';
import { exactNumber } from './decimal-text';
import { replaceTokens, tokensIn } from './json-tokens';
import { describeValue, tagOf, unreadable } from './refusals';

const maxDepth = 1000;
/** Every number that a double could round matches this. */
const longNumber = /[\d.]{16}|\d[eE][+-]?\d{3}/;

/** `JSON.stringify`, but it refuses whatever would not come back the same. A member that is `undefined` is left out. */
export function stringifyJson(value: unknown, subject: string): string {
  const fault = faultIn(value, []);
  if (fault) throw new ValueError(`The JSON for ${subject} ${fault}.`);
  return JSON.stringify(value);
}

function faultIn(value: unknown, ancestors: unknown[]): string | undefined {
  if (value === null || typeof value === 'boolean') return undefined;
  if (typeof value === 'string') return textFault(value);
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : bent('NaN or an infinite number');
  const isArray = Array.isArray(value);
  if (!isArray && tagOf(value) !== 'Object') return bent(describeValue(value));
  const prototype: unknown = Object.getPrototypeOf(value);
  if (!isArray && prototype !== null && Object.getPrototypeOf(prototype) !== null)
    return bent('an instance of a class');
  if (ancestors.includes(value)) return 'refers to itself';
  if (ancestors.length >= maxDepth) return `is nested more than ${maxDepth} levels deep`;

  ancestors.push(value);
  const fault = isArray ? faultInItems(value, ancestors) : faultInMembers(value as Record<string, unknown>, ancestors);
  ancestors.pop();
  return fault;
}

function faultInItems(items: readonly unknown[], ancestors: unknown[]): string | undefined {
  for (const item of items) {
    const fault = faultIn(item, ancestors);
    if (fault) return fault;
  }
  return undefined;
}

function faultInMembers(object: Record<string, unknown>, ancestors: unknown[]): string | undefined {
  for (const key of Object.keys(object)) {
    const member = object[key];
    const fault = member === undefined ? undefined : (textFault(key) ?? faultIn(member, ancestors));
    if (fault) return fault;
  }
  return undefined;
}

function bent(what: string): string {
  return `holds ${what}, which would not come back unchanged. Convert it to plain data, or map the member as an owned value with toJson()`;
}

/** A JSON number's text as a number, unless that would round it. */
function readJsonNumber(text: string, subject: string): number {
  const number = exactNumber(text);
  if (number !== undefined) return number;
  const remedy = 'Store it as a string, or map the member as an owned value with a bigint or Decimal in it.';
  throw unreadable(subject, 'JSON with a number that JavaScript would round', remedy);
}

/** `JSON.parse`, but it refuses to round. Keys such as `__proto__` become ordinary members. */
export function parseJson(text: string, subject: string): unknown {
  if (longNumber.test(text)) {
    for (const [start, end] of tokensIn(text)) if (text[start] !== '"') readJsonNumber(text.slice(start, end), subject);
  }
  return parse(text, subject);
}

/** Parses JSON with each number left as its text, for `numberTextOf`. No string in `jsonb` can hold the NUL that marks it. */
export function parseJsonKeepingNumbers(text: string, subject: string): unknown {
  return parse(
    replaceTokens(text, (token) => (token[0] === '"' ? token : `"\\u0000${token}"`)),
    subject,
  );
}

/** The text of a number from `parseJsonKeepingNumbers`, or `undefined` for any other value. */
export function numberTextOf(node: unknown): string | undefined {
  return typeof node === 'string' && node[0] === '\0' ? node.slice(1) : undefined;
}

/** The JSON text of a part of what `parseJsonKeepingNumbers` gave. */
export function jsonTextOf(node: unknown): string {
  return replaceTokens(JSON.stringify(node), (token) => (token.startsWith('"\\u0000') ? token.slice(7, -1) : token));
}

function parse(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Not kept as the cause: a SyntaxError quotes the text.
    throw unreadable(subject, 'text that is not JSON', 'Correct the row, or declare the member as a string.');
  }
}
