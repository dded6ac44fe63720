import { nameKey, type QualifiedName } from '@keelson/schema';
import { isSame } from '../operations/checksum';
import { displayName, type InTable, type Operation, onTable } from '../operations/operation';
import type { StoredModel } from '../snapshot/stored-model';
import type { DocumentMatch } from './match-contents';
import type { ModelMatch, TablePair } from './match-models';

/** The steps that give the keys in JSON columns their new names, outer ones first. */
export function documentSteps({ to, contents }: TablePair): Operation[] {
  const steps = (level: DocumentMatch, column: InTable, above: readonly (string | null)[]): Operation[] => {
    const path = level.from.isCollection ? [...above, null] : above;
    const renamed = level.members.pairs.filter((pair) => pair.from.key !== pair.to.key);
    const keys = Object.fromEntries(renamed.map((pair) => [pair.from.key, pair.to.key]));
    const own: Operation = { kind: 'renameJsonKeys', ...column, path: path.length > 0 ? path : undefined, keys };
    const nested = level.nested.flatMap((each) => steps(each, column, [...path, each.via.to]));
    return renamed.length > 0 ? [own, ...nested] : nested;
  };
  return contents.documents.flatMap((document) => steps(document, { ...onTable(to), name: document.via.to }, []));
}

/** Data that no step drops, but that the new model can no longer reach, a sentence each. */
export function strandedData({ from, to, tables }: ModelMatch): string[] {
  const strategies = to.classes.flatMap(({ name, strategy }) => {
    const [old, namesake] = from.classes.filter((each) => each.name === name);
    return old && !namesake && old.strategy !== strategy
      ? `${name} goes from ${old.strategy} to ${strategy} inheritance, and its rows are not moved.`
      : [];
  });
  const inTables = tables.pairs.flatMap(({ to: table, columns, contents }) => [
    ...contents.classes.dropped.map(
      ({ name }) => `The rows of ${name} stay in ${displayName(table)}, where no class can read them.`,
    ),
    ...columns.pairs
      .filter((column) => column.from.computedSql === undefined && column.to.computedSql !== undefined)
      .map((column) => `${displayName(table)}.${column.to.name} becomes computed, which replaces its stored values.`),
    ...levelsOf(contents.documents).flatMap(strandedInDocument),
  ]);
  return [...strategies, ...inTables];
}

/** Changes that need no step, but that a snapshot must record, or a later rename of them would pass unseen. */
export function additionsToRecord({ from, to, tables }: ModelMatch): string[] {
  const [wasExcluded, isExcluded] = [from, to].map(({ excluded }) => new Set(excluded.map(nameKey)));
  return [
    ...tables.pairs.flatMap(({ to: table, contents }) => [
      ...contents.classes.added.map(({ name }) => `${name} is a new class in ${displayName(table)}.`),
      ...levelsOf(contents.documents).flatMap(({ subject, members }) =>
        members.added.map(({ name }) => `${subject}.${name} is a new JSON member.`),
      ),
    ]),
    ...(isSame(from.historyTable, to.historyTable)
      ? []
      : [`The history is now in ${to.historyTable ? displayName(to.historyTable) : 'the default table'}.`]),
    ...tables.pairs.flatMap((table) =>
      table.columns.pairs.flatMap((column) =>
        isDocument(from, table.from, column.from.name) || !isDocument(to, table.to, column.to.name)
          ? []
          : `${displayName(table.to)}.${column.to.name} now holds an owned value, and its stored JSON is taken to fit.`,
      ),
    ),
    ...to.excluded.flatMap((table) =>
      wasExcluded?.has(nameKey(table)) || isGivenAsSql(table, to)
        ? []
        : `${displayName(table)} is now excluded from migrations, and left as it is.`,
    ),
    ...from.excluded.flatMap((table) =>
      isExcluded?.has(nameKey(table))
        ? []
        : `${displayName(table)} is no longer excluded, and is taken to be as the model says.`,
    ),
  ];
}

function isDocument({ documents }: StoredModel, table: QualifiedName, column: string): boolean {
  return documents.some((each) => each.column === column && nameKey(each.table) === nameKey(table));
}

function levelsOf(documents: readonly DocumentMatch[]): DocumentMatch[] {
  return documents.flatMap((level) => [level, ...levelsOf(level.nested)]);
}

function strandedInDocument({ from, to, subject, members }: DocumentMatch): string[] {
  const reshaped = [
    ...(!from.isCollection === !to.isCollection ? [] : [subject]),
    ...members.pairs.flatMap((pair) => (!pair.from.shape === !pair.to.shape ? [] : `${subject}.${pair.to.name}`)),
  ];
  return [
    ...reshaped.map((each) => `${each} changes its shape, and the stored JSON is not converted.`),
    ...members.dropped.map(
      ({ name }) => `${subject}.${name} is no longer read, and is lost when its row is next saved.`,
    ),
  ];
}

function isGivenAsSql(table: QualifiedName, { schema }: StoredModel): boolean {
  return schema.objects?.some((object) => object.type === 'table' && nameKey(object) === nameKey(table)) ?? false;
}
