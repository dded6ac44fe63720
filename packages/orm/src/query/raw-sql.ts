import { repeatedColumnOf } from '@keelson/postgres';
import { type RawBuilder, sql } from 'kysely';
import type { ContextServices } from '../services/context-services';
import { QueryError } from './errors/query-error';
import { nodeOf } from './expressions/expression-object';
import { describe, type Node } from './expressions/nodes';
import { checkTemplate } from './expressions/sql-tag';

/** Runs the statement of a `db.sql` template on the context's connection. */
export async function runSql<Row>(
  services: ContextServices,
  strings: unknown,
  values: readonly unknown[],
): Promise<Row[]> {
  checkTemplate('db.sql', strings, values);
  const { rows } = await statement(strings, values.map(operand)).execute(services.session.kysely);
  const repeated = repeatedColumnOf(rows);
  if (repeated === undefined) return rows as Row[];
  throw new QueryError(
    'invalidValue',
    `The statement of db.sql has run, but gave two columns named ${JSON.stringify(repeated)}, and a row can hold only one. Name them apart with "as".`,
  );
}

function statement(strings: readonly string[], operands: readonly unknown[]): RawBuilder<unknown> {
  return sql(strings as TemplateStringsArray, ...operands);
}

/** Kysely's own expressions, such as `sql.id(name)`, are left to it. */
function operand(value: unknown, index: number): unknown {
  if (typeof value === 'function' || typeof (value as Partial<Promise<unknown>> | null)?.then === 'function') {
    throw new QueryError(
      'invalidValue',
      `Placeholder ${index + 1} of db.sql is a function or a promise. Pass a value, or an sql fragment for a part of the statement.`,
    );
  }
  const node = nodeOf(value);
  return node ? nested(node) : value;
}

function nested(node: Node): unknown {
  if (node.op === 'value') return node.data;
  if (node.op === 'fragment') return sql`(${statement(node.data.strings, node.args.map(nested))}\n)`;
  throw new QueryError('misusedExpression', `db.sql takes values and sql fragments, and ${describe(node)} is neither.`);
}
