import { sql } from 'kysely';
import type { ColumnSchema } from '../database-schema';
import { bracketed, clauses, compile, type Fragment } from './fragments';

const PLAIN_LITERAL = /^(?:-?\d+(?:\.\d+)?|true|false|'(?:[^'\\]|'')*')$/;

/** A column as `create table` and `add column` take it. Its comment is a statement of its own. */
export function columnDefinition(column: ColumnSchema): string {
  const { collation, identity, computedSql, defaultSql } = column;
  return compile(
    clauses(
      sql.id(column.name),
      sql.raw(column.type),
      collation !== undefined && sql`collate ${sql.id(collation)}`,
      !column.nullable && sql`not null`,
      identity !== undefined && sql`generated ${identity === 'always' ? sql`always` : sql`by default`} as identity`,
      computedSql !== undefined && sql`generated always as ${bracketed(computedSql)} stored`,
      defaultSql !== undefined && sql`default ${defaultExpression(defaultSql)}`,
    ),
  );
}

function defaultExpression(expression: string): Fragment {
  return PLAIN_LITERAL.test(expression) ? sql.raw(expression) : bracketed(expression);
}
