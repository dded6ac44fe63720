import { sql } from 'kysely';
import type { ColumnSchema, QualifiedName } from '../database-schema';
import { bracketed, clauses, compile, type Fragment, qualified } from './fragments';

const PLAIN_LITERAL = /^(?:-?\d+(?:\.\d+)?|true|false|'(?:[^'\\]|'')*')$/;

/** A column as `create table` and `add column` take it. Its comment is a statement of its own. */
export function columnDefinition(column: ColumnSchema): string {
  const { collation, identity, computedSql, defaultSql } = column;
  return compile(
    clauses(
      sql.id(column.name),
      sql.raw(column.type),
      collation !== undefined && sql`collate ${qualified({ name: collation, schema: column.collationSchema })}`,
      !column.nullable && sql`not null`,
      identity !== undefined && sql`generated ${identity === 'always' ? sql`always` : sql`by default`} as identity`,
      computedSql !== undefined &&
        sql`generated always as ${bracketed(computedSql)} ${sql.raw(column.virtual ? 'virtual' : 'stored')}`,
      defaultSql !== undefined && sql`default ${defaultExpression(defaultSql)}`,
    ),
  );
}

export function setDefault(table: QualifiedName, column: string, defaultSql: string): string {
  return compile(
    sql`alter table ${qualified(table)} alter column ${sql.id(column)} set default ${bracketed(defaultSql)}`,
  );
}

function defaultExpression(expression: string): Fragment {
  return PLAIN_LITERAL.test(expression) ? sql.raw(expression) : bracketed(expression);
}
