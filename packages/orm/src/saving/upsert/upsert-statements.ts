import type { TableMetadata } from '@keelson/model';
import type { Statement } from '@keelson/postgres';
import { type RawBuilder, sql } from 'kysely';
import type { Column } from '../../mapping/column';
import type { EntityLayout } from '../../mapping/entity-layout';
import { tableName } from '../../query/relational/sql';
import type { Unique } from '../ordering/uniques';
import {
  boundRows,
  boundValue,
  columnName,
  compile,
  insertInto,
  nothing,
  sameValue,
  storedValue,
} from '../statements/write-sql';

/** What the rows of one upsert statement have in common. */
export interface UpsertPlan {
  readonly layout: EntityLayout;
  readonly table: TableMetadata;
  readonly target: Unique;
  readonly written: readonly Column[];
  /** Those that a stored row takes over. With none, it is skipped. */
  readonly updated: readonly Column[];
  readonly returned: readonly Column[];
}

/**
 * Writes the rows. `returning` cannot see where a row came from, so the written rows are joined to the bound ones on the
 * conflict target; each comes back as its number and its `returned` values. One whose target a trigger changed has no number.
 */
export function upsertStatement(plan: UpsertPlan): Statement {
  const { layout, table, target, written, updated, returned } = plan;
  const { discriminator } = layout.type;
  const excluded = (column: Column): RawBuilder<unknown> => sql`excluded.${columnName(column)}`;
  const classColumn = discriminator && layout.column(discriminator);
  const sameClass = classColumn ? sql` where ${storedValue(classColumn)} = ${excluded(classColumn)}` : nothing;
  const assignments = sql.join(updated.map((column) => sql`${columnName(column)} = ${excluded(column)}`));
  const action = updated.length > 0 ? sql`update set ${assignments}${sameClass}` : sql`nothing`;
  const conflict = sql`on conflict (${sql.join(target.columns.map(columnName))})${filterOf(target)} do ${action}`;
  const insert = sql`${insertInto(table, written)} from v order by v.n ${conflict} returning ${outputOf(plan)}`;
  const rows = pairUp(plan, (column) => boundValue(column, written.indexOf(column)), returned.length, 'right join');
  return compile(sql`with v as (select * from ${boundRows(written)}), w as (${insert}) ${rows}`);
}

/** Reads the stored rows that an upsert skipped, in the same form. */
export function lookUpStatement(plan: UpsertPlan): Statement {
  const { table, target, returned } = plan;
  const stored = sql`select ${outputOf(plan)} from ${tableName(table)} as t${filterOf(target)}`;
  const rows = pairUp(plan, (column) => boundValue(column, target.columns.indexOf(column)), returned.length, 'join');
  return compile(sql`with v as (select * from ${boundRows(target.columns)}), w as (${stored}) ${rows}`);
}

function filterOf({ source }: Unique): RawBuilder<unknown> {
  return 'filter' in source && source.filter !== undefined ? sql` where (${sql.raw(source.filter)})` : nothing;
}

function outputOf({ returned, target }: UpsertPlan): RawBuilder<unknown> {
  return sql.join(
    [...returned, ...target.columns].map((column, at) => sql`${storedValue(column)} as ${sql.raw(`r${at}`)}`),
  );
}

function pairUp(
  { target }: UpsertPlan,
  bound: (column: Column) => RawBuilder<unknown>,
  count: number,
  join: 'join' | 'right join',
): RawBuilder<unknown> {
  const matches = target.columns.map((column, at) =>
    sameValue(column, sql.raw(`w.r${count + at}`), bound(column), !target.nullsDistinct),
  );
  const values = Array.from({ length: count }, (_, at) => sql.raw(`w.r${at}`));
  return sql`select ${sql.join([sql`v.n`, ...values])} from v ${sql.raw(join)} w on ${sql.join(matches, sql` and `)}`;
}
