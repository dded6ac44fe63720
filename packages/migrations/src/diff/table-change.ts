import { parseStoreType } from '@keelson/model';
import type { ColumnSchema, EnumSchema } from '@keelson/schema';
import { planConversion } from '../sql/conversion';
import { enumOf } from '../sql/declared-types';
import { namesIn } from '../sql/sql-text';
import { meaningOfColumn } from './match-meanings';
import type { EnumPair, ModelMatch, TablePair } from './match-models';
import type { Matched, Pair } from './matcher';
import { conversionOf, type Replacement } from './meaning-changes';

export interface ColumnChange extends Pair<ColumnSchema> {
  /** Its type or collation changes. */
  readonly isRetyped: boolean;
  /** And in a way that not every value survives. */
  readonly isConverted: boolean;
  /** The enum that it held. */
  readonly oldEnum: EnumSchema | undefined;
  /** What a value of the old column is called once enum labels are renamed. */
  readonly relabel: (value: string) => string;
  /** How the values of its enum are replaced, where they are not inside JSON. */
  readonly replacement: Replacement | undefined;
  /** Whether any of its stored values are replaced, so that the same text may now mean something else. */
  readonly isRecoded: boolean;
}

/** A table that stays, with what happens to its columns. One that must be made anew counts as dropped and added. */
export interface TableChange extends TablePair {
  readonly columns: Matched<ColumnSchema, ColumnChange>;
  /** The columns that stay, by their old names. */
  readonly kept: ReadonlyMap<string, ColumnChange>;
  /** Whether an old expression would come to mean something else, or stand in the way of a step. */
  readonly isDisturbed: (sql: string | undefined) => boolean;
}

export function tableChangeOf(table: TablePair, match: ModelMatch, rebuilt: ReadonlySet<EnumPair>): TableChange {
  const changes = table.columns.pairs.map((pair) => columnChangeOf(pair, table, match, rebuilt));
  const disturbed = new Set([
    ...table.columns.dropped.map(({ name }) => name),
    ...changes.flatMap(({ from, to, isRetyped, isRecoded }) =>
      isRetyped || isRecoded || from.name !== to.name ? from.name : [],
    ),
    ...[...match.enums.dropped, ...[...rebuilt].map(({ from }) => from)].map(({ name }) => name),
  ]);
  const isDisturbed = (sql: string | undefined): boolean => namesIn(sql).some((name) => disturbed.has(name));

  // Before Postgres 17 an expression cannot be changed, and in none can a stored column be given one.
  const becomesComputed = changes.filter(
    ({ from, to }) => from.computedSql === undefined && to.computedSql !== undefined,
  );
  for (const { from } of becomesComputed) disturbed.add(from.name);
  const remade = changes.filter(
    ({ from, to, isRetyped }) =>
      to.computedSql !== undefined &&
      (from.computedSql !== to.computedSql ||
        from.virtual !== to.virtual ||
        isRetyped ||
        isDisturbed(from.computedSql)),
  );
  for (const { from } of remade) disturbed.add(from.name);

  const pairs = changes.filter((change) => !remade.includes(change));
  const columns = {
    pairs,
    dropped: [...table.columns.dropped, ...remade.map(({ from }) => from)],
    added: [...table.columns.added, ...remade.map(({ to }) => to)],
  };
  return { ...table, columns, kept: new Map(pairs.map((change) => [change.from.name, change])), isDisturbed };
}

/** The new names of these old columns, or `undefined` if one of them does not stay. */
export function newNames({ kept }: TableChange, names: readonly string[]): string[] | undefined {
  const found = names.flatMap((name) => kept.get(name)?.to.name ?? []);
  return found.length === names.length ? found : undefined;
}

function columnChangeOf(
  { from, to }: Pair<ColumnSchema>,
  table: TablePair,
  match: ModelMatch,
  rebuilt: ReadonlySet<EnumPair>,
): ColumnChange {
  const oldEnum = enumOf(from.type, match.from.schema.enums);
  const type = match.enums.pairs.find((pair) => pair.from === oldEnum);
  const isConverted = oldEnum
    ? !type ||
      rebuilt.has(type) ||
      type.to !== enumOf(to.type, match.to.schema.enums) ||
      parseStoreType(from.type).isArray !== parseStoreType(to.type).isArray
    : planConversion(from.type, to.type, 'value').check !== undefined;
  const isRetyped =
    isConverted ||
    from.collation !== to.collation ||
    from.collationSchema !== to.collationSchema ||
    (!oldEnum && from.type !== to.type);
  const relabel = (value: string): string => type?.labels.pairs.find((label) => label.from === value)?.to ?? value;
  const conversions = meaningOfColumn(match.meanings, table.to, to).flatMap((each) => conversionOf(each) ?? []);
  const replacement = conversions.find(({ path }) => path === undefined);
  return { from, to, isRetyped, isConverted, oldEnum, relabel, replacement, isRecoded: conversions.length > 0 };
}
