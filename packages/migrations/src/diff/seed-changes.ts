import type { SeedRow } from '@keelson/schema';
import { matchBy, type Pair } from './matcher';
import { type ColumnChange, newNames, type TableChange } from './table-change';

/** A seed row that stays. `from` is in the table's old terms. */
export interface RowChange extends Pair<SeedRow> {
  /** Finds the row, in the new terms. */
  readonly where: SeedRow;
  /** The columns, by their new names, that the new model gives another value or no longer gives one. */
  readonly changed: readonly string[];
}

export interface SeedChanges {
  readonly kept: readonly RowChange[];
  readonly deleted: readonly SeedRow[];
  readonly inserted: readonly SeedRow[];
}

/** A row's value; `undefined` where it leaves the column to its default. */
export function cell(row: SeedRow, column: string): string | null | undefined {
  return Object.hasOwn(row, column) ? row[column] : undefined;
}

export function pick(row: SeedRow, columns: readonly string[]): SeedRow {
  return Object.fromEntries(columns.map((name) => [name, cell(row, name) ?? null]));
}

/** The row's values in these columns as one text, for comparing. */
export function valuesKey(row: SeedRow, columns: readonly string[]): string {
  return JSON.stringify(columns.map((name) => cell(row, name) ?? null));
}

/** Knows rows again by the old key or else the new one, whichever has columns that stay. */
export function seedChangesOf(table: TableChange): SeedChanges {
  const { from, to, columns } = table;
  const staying = new Set(columns.pairs.map((column) => column.to.name));
  const newKey = to.primaryKey?.columns.every((name) => staying.has(name)) ? to.primaryKey.columns : undefined;
  const key = (from.primaryKey && newNames(table, from.primaryKey.columns)) ?? newKey;
  if (key === undefined) return { kept: [], deleted: from.rows, inserted: to.rows };

  const olds = new Map(from.rows.map((row) => [inNewTerms(row, columns.pairs), row]));
  const identity = (row: SeedRow): string | undefined =>
    key.every((name) => typeof cell(row, name) === 'string') ? valuesKey(row, key) : undefined;
  const { pairs, dropped, added } = matchBy([...olds.keys()], to.rows, [identity]);
  const isStored = (name: string): boolean => to.columns.some((each) => each.name === name && !each.computedSql);
  // What becomes of a list or a document is not worked out here, so it is written again.
  const recodedWithin = new Set(
    columns.pairs.flatMap((each) => (each.isRecoded && !isReplacedWhole(each) ? each.to.name : [])),
  );
  const kept = pairs.map((row) => ({
    from: olds.get(row.from) as SeedRow,
    to: row.to,
    where: pick(row.to, key),
    changed: Object.keys({ ...row.from, ...row.to }).filter(
      (name) => (cell(row.from, name) !== cell(row.to, name) || recodedWithin.has(name)) && isStored(name),
    ),
  }));
  return { kept, deleted: dropped.map((row) => olds.get(row) as SeedRow), inserted: added };
}

function inNewTerms(row: SeedRow, columns: readonly ColumnChange[]): SeedRow {
  return Object.fromEntries(
    columns.flatMap((change) => {
      const value = cell(row, change.from.name);
      if (value === undefined) return [];
      const label = value === null ? null : change.relabel(value);
      const replaced =
        label !== null && isReplacedWhole(change) ? cell(change.replacement?.values ?? {}, label) : undefined;
      return [[change.to.name, replaced ?? label]];
    }),
  );
}

function isReplacedWhole({ replacement }: ColumnChange): boolean {
  return replacement !== undefined && !replacement.array;
}
