import { propertyAccess, stringLiteral } from '../../source';
import { type Argument, type Call, type Chain, isLiteral, type Literal } from '../configuration/calls';

const WIDTH = 120;
const INDENT = '  ';

/** One statement, laid out much as a formatter would. `depth` is how far it is indented. */
export function printStatement(receiver: string, chain: Chain, depth: number): string {
  return `${INDENT.repeat(depth)}${printChain(receiver, chain, depth)};`;
}

function printChain(receiver: string, chain: Chain, depth: number): string {
  const flat = receiver + chain.map((call) => printCall(call, depth)).join('');
  const fits = !flat.includes('\n') && INDENT.length * depth + flat.length < WIDTH;
  if (fits || chain.length === 1) return flat;
  return receiver + chain.map((call) => `\n${INDENT.repeat(depth + 1)}${printCall(call, depth + 1)}`).join('');
}

function printCall([method, ...parameters]: Call, depth: number): string {
  const callbacks = parameters.filter((argument) => !isLiteral(argument) && argument.kind === 'callback');
  const flat = `.${method}(${parameters.map((argument) => printArgument(argument, depth)).join(', ')})`;
  if (callbacks.length === 1 || (callbacks.length === 0 && INDENT.length * depth + flat.length < WIDTH)) return flat;
  const lines = parameters.map((argument) => `${INDENT.repeat(depth + 1)}${printArgument(argument, depth + 1)},\n`);
  return `.${method}(\n${lines.join('')}${INDENT.repeat(depth)})`;
}

function printArgument(argument: Argument, depth: number): string {
  if (isLiteral(argument)) return printLiteral(argument);
  switch (argument.kind) {
    case 'class':
      return argument.class.name;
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
      if (only && others.length === 0) return `(${parameter}) => ${printChain(parameter, only, depth)}`;
      const body = chains.map((chain) => `${printStatement(parameter, chain, depth + 1)}\n`).join('');
      return `(${parameter}) => {\n${body}${INDENT.repeat(depth)}}`;
    }
  }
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
