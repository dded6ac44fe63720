import { encodeParameters } from '@keelson/postgres';
import { sql } from 'kysely';
import type { Node, NodeOf } from '../expressions/nodes';
import { bound, toScalar } from '../relational/operands';
import type { Sql } from '../relational/sql';
import type { Value } from '../relational/values';

/** The user's SQL in brackets, with its placeholders filled in. */
export function translateFragment(node: NodeOf<'fragment'>, valueFor: (arg: Node) => Value): Sql {
  const strings = [...node.data.strings];
  let last = strings.pop() as string;
  if (last.trimEnd().endsWith(';')) last = last.trimEnd().slice(0, -1);
  // A comment on the last line would swallow what follows.
  strings.push(node.data.strings.some((text) => text.includes('--')) ? `${last}\n` : last);
  const args = node.args.map((arg) =>
    arg.op === 'fragment' ? translateFragment(arg, valueFor) : fragmentOperand(valueFor(arg)),
  );
  return sql`(${sql(strings as unknown as TemplateStringsArray, ...args)})`;
}

/** Text, null, arrays and objects are left without a cast, so that Postgres takes their type from their place. */
function fragmentOperand(value: Value): Sql {
  if (value.kind !== 'parameter') return toScalar(value).sql;
  const { node } = value;
  if (node.tag === 'null') return sql`null`;
  const encode = (given: unknown): string => encodeParameters([given])[0] as string;
  if (node.tag === 'float') return bound(node, encode, 'numeric');
  return ['string', 'array', 'object'].includes(node.tag) ? bound(node, encode) : toScalar(value).sql;
}
