import { encodeParameters } from '@keelson/postgres';
import { sql } from 'kysely';
import { describe, type Node, type NodeOf } from '../expressions/nodes';
import { bound, toScalar } from '../relational/operands';
import { computedType, storeNameOf } from '../relational/scalar-types';
import { type Sql, userSql } from '../relational/sql';
import { type ScalarValue, scalar, test, type Value } from '../relational/values';

/** A fragment as a value of the type that it was declared with. */
export function fragmentValue(node: NodeOf<'fragment'>, valueFor: (arg: Node) => Value): ScalarValue {
  let mayBeAddress = node.data.strings.some((text) => /\binet\b/i.test(text));
  const fragment = translateFragment(node, (arg) => {
    const value = valueFor(arg);
    mayBeAddress ||= value.kind === 'scalar' && storeNameOf(value.type) === 'inet';
    return value;
  });
  if (node.data.kind === 'boolean') return test(fragment, true);
  const type = computedType(node.data.kind, describe(node));
  return scalar(fragment, { ...type, fragment: mayBeAddress ? 'address' : 'plain' }, true);
}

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
  const fragment = sql`(${sql(strings as unknown as TemplateStringsArray, ...args)})`;
  return node.data.isOwn ? fragment : userSql(fragment);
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
