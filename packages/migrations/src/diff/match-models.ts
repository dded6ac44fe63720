import {
  type ColumnSchema,
  type DatabaseSchema,
  type EnumSchema,
  nameKey,
  type QualifiedName,
  type SequenceSchema,
  type TableSchema,
} from '@keelson/schema';
import { displayName } from '../operations/operation';
import type { StoredModel } from '../snapshot/stored-model';
import { enumOf } from '../sql/declared-types';
import { type ContentMatch, matchContents, reversedContent } from './match-contents';
import { type MeaningMatch, matchMeanings, reversedMeaning } from './match-meanings';
import { type Matched, type Matcher, matchBy, type Pair, reversed } from './matcher';

export interface TablePair extends Pair<TableSchema> {
  readonly columns: Matched<ColumnSchema>;
  readonly contents: ContentMatch;
}

export interface EnumPair extends Pair<EnumSchema> {
  readonly labels: Matched<string>;
}

/** Which thing in the old model is which in the new. */
export interface ModelMatch extends Pair<StoredModel> {
  readonly tables: Matched<TableSchema, TablePair>;
  readonly enums: Matched<EnumSchema, EnumPair>;
  readonly sequences: Matched<SequenceSchema>;
  readonly meanings: readonly MeaningMatch[];
}

export function matchModels(before: StoredModel, after: StoredModel, matcher: Matcher): ModelMatch {
  const [from, to] = [withoutTables(before, after.excluded), withoutTables(after, before.excluded)];
  const matched = matcher.match(from.schema.tables, to.schema.tables, {
    kind: 'table',
    identities: [({ entity }) => entity, nameKey, inPublic],
    names: tableNames,
  });
  const pairs = matched.pairs.map((pair): TablePair => {
    const columns = matcher.match(pair.from.columns, pair.to.columns, {
      kind: 'column',
      identities: [({ member }) => member, ({ name }) => name],
      names: (column) => columnNames(pair, column),
      shortNames: ({ name, member }) => [name, member ?? name],
      isDisposable: ({ computedSql }) => computedSql !== undefined,
    });
    return { ...pair, columns, contents: matchContents({ from, to }, pair, columns, matcher) };
  });
  const sequences = matcher.match(from.schema.sequences, to.schema.sequences, {
    kind: 'sequence',
    identities: [nameKey, ({ name }) => name],
    names: (sequence) => [displayName(sequence), sequence.name],
  });
  const enums = matchEnums(from.schema, to.schema, pairs, matcher);
  const meanings = matchMeanings({ from, to }, pairs, enums.pairs, matcher);
  return { from, to, tables: { ...matched, pairs }, sequences, enums, meanings };
}

export function reversedMatch({ from, to, tables, enums, sequences, meanings }: ModelMatch): ModelMatch {
  const tablePairs = tables.pairs.map((pair) => ({
    from: pair.to,
    to: pair.from,
    columns: reversed(pair.columns),
    contents: reversedContent(pair.contents),
  }));
  const enumPairs = enums.pairs.map((pair) => ({ from: pair.to, to: pair.from, labels: reversed(pair.labels) }));
  return {
    from: to,
    to: from,
    tables: { ...reversed(tables), pairs: tablePairs },
    enums: { ...reversed(enums), pairs: enumPairs },
    sequences: reversed(sequences),
    meanings: meanings.map(reversedMeaning),
  };
}

/** Renames whose old name goes to something new. The same models arise when a class or member was renamed and its name reused. */
export function nameTakeovers({ tables }: ModelMatch): string[] {
  const takeovers = <T>({ pairs, added }: Matched<T>, nameOf: (item: T) => string): string[] =>
    pairs.flatMap((pair) => {
      const [from, to] = [nameOf(pair.from), nameOf(pair.to)];
      return added.some((item) => nameOf(item) === from)
        ? `The data of ${from} moves to ${to}, and a new ${from} starts empty. If it should stay, remove this migration and give --rename ${from}=${from}.`
        : [];
    });
  return [
    ...takeovers<TableSchema>(tables, displayName),
    ...tables.pairs.flatMap(({ to, columns }) => takeovers(columns, ({ name }) => `${displayName(to)}.${name}`)),
  ];
}

/** What a person may call a column: by its own name or its member's, after the old or new name of its table or class. */
export function columnNames({ from, to }: Pair<TableSchema>, { name, member }: ColumnSchema): [string, ...string[]] {
  const owners = [...tableNames(to), ...tableNames(from)];
  const others = owners.flatMap((owner) => [`${owner}.${name}`, `${owner}.${member ?? name}`]);
  return [`${displayName(to)}.${name}`, ...others];
}

function tableNames(table: TableSchema): [string, ...string[]] {
  return [displayName(table), table.name, table.entity ?? table.name];
}

/** Spelling out the usual default schema does not make it another table. */
function inPublic({ name, schema = 'public' }: QualifiedName): string {
  return nameKey({ name, schema });
}

/** A table that the other side leaves alone is neither dropped nor created. */
function withoutTables(model: StoredModel, excluded: readonly QualifiedName[]): StoredModel {
  const keys = new Set(excluded.map(nameKey));
  const tables = model.schema.tables.filter((table) => !keys.has(nameKey(table)));
  return { ...model, schema: { ...model.schema, tables } };
}

/** A type holds no data of its own, so one that the same columns use is the same type, and nobody need be asked. */
function matchEnums(
  from: DatabaseSchema,
  to: DatabaseSchema,
  tables: readonly TablePair[],
  matcher: Matcher,
): Matched<EnumSchema, EnumPair> {
  const columns = tables.flatMap((table) => table.columns.pairs);
  const users = (type: EnumSchema): string | undefined => {
    const [side, { enums }] = from.enums.includes(type) ? (['from', from] as const) : (['to', to] as const);
    return columns.flatMap((pair, index) => (enumOf(pair[side].type, enums) === type ? index : [])).join() || undefined;
  };
  const matched = matchBy(from.enums, to.enums, [nameKey, users, ({ name }) => name]);
  const pairs = matched.pairs.map((pair) => ({
    ...pair,
    labels: matcher.match(pair.from.labels, pair.to.labels, {
      kind: 'enum label',
      identities: [(label) => label],
      names: (label) => [`${displayName(pair.to)}.${label}`, `${pair.to.name}.${label}`, `${pair.from.name}.${label}`],
      shortNames: (label) => [label],
    }),
  }));
  return { ...matched, pairs };
}
