import { sql } from 'kysely';
import type { QualifiedName, TableSchema } from '../database-schema';
import { compile, literal, qualified } from './fragments';

/** Sets the comment, or removes it when given `undefined`. */
export function commentOnTable(table: QualifiedName, comment: string | undefined): string {
  return compile(sql`comment on table ${qualified(table)} is ${literal(comment ?? null)}`);
}

/** Sets the comment, or removes it when given `undefined`. */
export function commentOnColumn(table: QualifiedName, column: string, comment: string | undefined): string {
  return compile(sql`comment on column ${qualified(table)}.${sql.id(column)} is ${literal(comment ?? null)}`);
}

/** The comments of a new table and of its columns. */
export function createComments(table: TableSchema): string[] {
  return [
    ...(table.comment === undefined ? [] : [commentOnTable(table, table.comment)]),
    ...table.columns.flatMap(({ name, comment }) =>
      comment === undefined ? [] : commentOnColumn(table, name, comment),
    ),
  ];
}
