import { sql } from 'kysely';
import type { IndexColumn, IndexSchema, QualifiedName } from '../database-schema';
import { bracketed, clauses, compile, type Fragment, nameList, qualified } from './fragments';

/** `concurrently` spares writers, but cannot run inside a transaction. */
export function createIndex(
  table: QualifiedName,
  index: IndexSchema,
  options: { readonly concurrently?: boolean } = {},
): string {
  const { method, include = [], filter } = index;
  return compile(
    clauses(
      index.unique ? sql`create unique index` : sql`create index`,
      options.concurrently && sql`concurrently`,
      sql`${sql.id(index.name)} on ${qualified(table)}`,
      method !== undefined && sql`using ${sql.id(method.toLowerCase())}`,
      sql`(${sql.join(index.columns.map(indexColumn))})`,
      include.length > 0 && sql`include ${nameList(include)}`,
      index.nullsNotDistinct && sql`nulls not distinct`,
      filter !== undefined && sql`where ${bracketed(filter)}`,
    ),
  );
}

function indexColumn({ name, operatorClass, descending }: IndexColumn): Fragment {
  return clauses(
    sql.id(name),
    operatorClass !== undefined && sql.id(...operatorClass.split('.')),
    descending && sql`desc`,
  );
}
