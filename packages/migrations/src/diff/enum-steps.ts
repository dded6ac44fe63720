import type { ColumnSchema, TableSchema } from '@keelson/schema';
import type { Operation } from '../operations/operation';
import { enumOf } from '../sql/declared-types';
import { namesIn } from '../sql/sql-text';
import type { EnumPair, ModelMatch } from './match-models';

/**
 * Postgres cannot remove or reorder labels, and lets no transaction use a label that it added. In those cases the
 * type is made anew and its columns are converted, so that the migration is still one transaction.
 */
export function needsRebuild(pair: EnumPair, match: ModelMatch, fills: readonly string[]): boolean {
  const { labels } = pair;
  const newPlaces = pair.from.labels.flatMap((label) =>
    labels.pairs.filter(({ from }) => from === label).map(({ to }) => pair.to.labels.indexOf(to)),
  );
  const isReordered = newPlaces.some((place, index) => place < (newPlaces[index - 1] ?? 0));
  if (labels.dropped.length > 0 || isReordered) return true;
  if (labels.added.length === 0) return false;

  const { schema, classes } = match.to;
  const isOfType = (column: ColumnSchema): boolean => enumOf(column.type, schema.enums) === pair.to;
  const takesOtherValues = match.tables.pairs.some(({ columns }) =>
    columns.pairs.some(({ from, to }) => isOfType(to) && enumOf(from.type, match.from.schema.enums) !== pair.from),
  );
  const texts = schema.tables.flatMap((table) => {
    const columns = table.columns.filter(isOfType);
    return [
      ...expressionsOf(table).filter((sql) => columns.length > 0 || namesIn(sql).includes(pair.to.name)),
      ...table.rows.flatMap((row) => columns.flatMap(({ name }) => row[name] ?? [])),
    ];
  });
  const known = new Set(match.from.schema.objects?.map(({ create }) => create));
  // PL/pgSQL reads its constants only when it runs.
  const created = (schema.objects ?? []).filter(
    ({ create }) => !known.has(create) && !/\blanguage\s+'?plpgsql/i.test(create),
  );
  texts.push(...created.flatMap(({ create }) => create.match(/'(?:[^']|'')*'/g) ?? []));
  texts.push(...fills, ...classes.flatMap(({ discriminator }) => discriminator?.value ?? []));
  // Quotes and backslashes are spelled in several ways, so they are left out of the comparison.
  const plain = (text: string): string => text.replace(/['"\\]/g, '');
  return takesOtherValues || labels.added.some((label) => texts.some((text) => plain(text).includes(plain(label))));
}

function expressionsOf({ columns, checks, indexes }: TableSchema): string[] {
  return [
    ...columns.flatMap(({ defaultSql, computedSql }) => defaultSql ?? computedSql ?? []),
    ...checks.map(({ sql }) => sql),
    ...indexes.flatMap(({ filter }) => filter ?? []),
  ];
}

/** Adds the new labels to a type that already has its new name and the new names of its old labels. */
export function addLabelSteps({ to: { name, schema, labels: all }, labels }: EnumPair): Operation[] {
  return labels.added.map((label) => {
    const before = all.slice(all.indexOf(label)).find((each) => !labels.added.includes(each));
    return { kind: 'addEnumLabel', name, schema, label, before };
  });
}
