import { sql } from 'kysely';
import type { QualifiedName, SeedRow } from '../database-schema';
import { compile, literal, nameList, qualified } from './fragments';

/** One statement for all the rows, so that they may refer to each other in any order. None for no rows. */
export function insertRows(table: QualifiedName, rows: readonly SeedRow[]): string[] {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  if (columns.length === 0) return rows.map(() => compile(sql`insert into ${qualified(table)} default values`));

  const tuples = rows.map((row) => {
    const values = columns.map((name) => (Object.hasOwn(row, name) ? literal(row[name] ?? null) : sql`default`));
    return sql`(${sql.join(values)})`;
  });
  // The override lets an identity-always column take a seeded key, and means nothing to other columns.
  const head = sql`insert into ${qualified(table)} ${nameList(columns)} overriding system value`;
  return [compile(sql`${head} values\n  ${sql.join(tuples, sql`,\n  `)}`)];
}
