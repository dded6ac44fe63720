import { propertyAccess, propertyKey, stringLiteral } from '../../source';
import { type Argument, type Call, type Chain, isLiteral, type Literal } from '../configuration/calls';
import type { SqlFiles } from './sql-files';

const WIDTH = 120;
const INDENT = '  ';

/** One statement, laid out much as a formatter would. `depth` is how far it is indented. */
export function printStatement(receiver: string, chain: Chain, depth: number, sql: SqlFiles): string {
  return `${INDENT.repeat(depth)}${printChain(receiver, chain, depth, sql)};`;
}

function printChain(receiver: string, chain: Chain, depth: number, sql: SqlFiles): string {
  const flat = receiver + chain.map((call) => printCall(call, depth, sql)).join('');
  const fits = !flat.includes('\n') && INDENT.length * depth + flat.length < WIDTH;
  if (fits) return flat;
  if (chain[0] && chain.length === 1) return receiver + printCall(chain[0], depth, sql, receiver.length);
  return receiver + chain.map((call) => `\n${INDENT.repeat(depth + 1)}${printCall(call, depth + 1, sql)}`).join('');
}

function printCall([method, ...parameters]: Call, depth: number, sql: SqlFiles, used = 0): string {
  const callbacks = parameters.filter((argument) => !isLiteral(argument) && argument.kind === 'callback');
  const flat = `.${method}(${parameters.map((argument) => printArgument(argument, depth, sql)).join(', ')})`;
  const fits = INDENT.length * depth + used + flat.length < WIDTH && !flat.includes('\n');
  if (callbacks.length === 1 || (callbacks.length === 0 && fits)) return flat;
  const last = parameters.at(-1);
  if (!isLiteral(last) && last.kind === 'options') {
    return `.${method}(${parameters.map((argument) => printArgument(argument, depth, sql, 0)).join(', ')})`;
  }
  const lines = parameters.map(
    (argument) => `${INDENT.repeat(depth + 1)}${printArgument(argument, depth + 1, sql)},\n`,
  );
  return `.${method}(\n${lines.join('')}${INDENT.repeat(depth)})`;
}

function printArgument(argument: Argument, depth: number, sql: SqlFiles, room = WIDTH - INDENT.length * depth): string {
  if (isLiteral(argument)) return printLiteral(argument);
  switch (argument.kind) {
    case 'class':
      return argument.class.name;
    case 'sql':
      return sql.add(argument).constant;
    case 'options':
      return printOptions(argument.entries, depth, sql, room);
    case 'deleteBehavior':
      return `DeleteBehavior.${argument.value}`;
    case 'selector': {
      const parameter = /^[A-Z]/.exec(argument.of.name)?.[0].toLowerCase() ?? 'e';
      const members = argument.members.map((name) => parameter + propertyAccess(name));
      return `(${parameter}) => ${members.length === 1 ? members[0] : `[${members.join(', ')}]`}`;
    }
    case 'callback': {
      const { parameter, chains } = argument;
      const [only, ...others] = chains;
      if (only && others.length === 0) return `(${parameter}) => ${printChain(parameter, only, depth, sql)}`;
      const body = chains.map((chain) => `${printStatement(parameter, chain, depth + 1, sql)}\n`).join('');
      return `(${parameter}) => {\n${body}${INDENT.repeat(depth)}}`;
    }
  }
}

/** On one line if that has `room`, and otherwise an option to a line. */
function printOptions(
  entries: readonly (readonly [string, Argument])[],
  depth: number,
  sql: SqlFiles,
  room: number,
): string {
  const items = entries.map(([key, value]) => `${propertyKey(key)}: ${printArgument(value, depth + 1, sql)}`);
  const flat = items.length > 0 ? `{ ${items.join(', ')} }` : '{}';
  if (flat.length < room && !flat.includes('\n')) return flat;
  return `{\n${items.map((item) => `${INDENT.repeat(depth + 1)}${item},\n`).join('')}${INDENT.repeat(depth)}}`;
}

function printLiteral(value: Literal): string {
  if (typeof value === 'string') return printText(value);
  if (typeof value === 'bigint') return `${value}n`;
  return typeof value === 'object' ? `[${value.map(printText).join(', ')}]` : String(value);
}

/** SQL is full of single quotes, and reads better without a backslash before each. */
function printText(text: string): string {
  return text.includes("'") && !/[`\\\p{C}\u2028\u2029]|\$\{/u.test(text) ? `\`${text}\`` : stringLiteral(text);
}
