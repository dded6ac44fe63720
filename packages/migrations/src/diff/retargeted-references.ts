import { type ForeignKeySchema, nameKey, type QualifiedName, type TableSchema } from '@keelson/schema';
import { isSame } from '../operations/checksum';
import { displayName } from '../operations/operation';
import { referenceKey } from '../snapshot/meanings';
import type { ModelMatch, TablePair } from './match-models';

/** Columns that stay while the class that they point to changes, so that one class's keys would be read as another's. */
export function retargetedReferences(match: ModelMatch): { losses: string[]; notes: string[] } {
  const found = { losses: [] as string[], notes: [] as string[] };
  const classNames = newClassNames(match);
  const targets = new Map(match.to.references?.map((each) => [referenceKey(each), each.classes]));
  for (const table of match.tables.pairs) {
    const losses = new Map<string, string>();
    const lose = (columns: readonly string[], old: string, now: string): unknown =>
      losses.set(
        columns.join(),
        `${displayName(table.to)}.${columns.join(', ')} holds keys of ${old}, which would be read as keys of ${now}. To start it empty, give the member and its column new names.`,
      );
    for (const key of table.from.foreignKeys) {
      const columns = stayingNames(table, key.columns);
      const now = table.to.foreignKeys.filter((each) => isSame(each.columns, columns));
      if (columns && now[0] && !now.some((each) => keepsTarget(key, each, match)))
        lose(columns, describe(key), describe(now[0]));
    }
    for (const old of match.from.references?.filter((each) => nameKey(each.table) === nameKey(table.from)) ?? []) {
      const columns = stayingNames(table, old.columns);
      const now = columns && targets.get(referenceKey({ table: table.to, columns }));
      if (!columns || !now) continue;
      const before = old.classes.flatMap((name) => classNames.get(name) ?? []);
      const left = before.filter((name) => !now.includes(name));
      if (left.length > 0 || (before.length === 0 && old.classes.length > 0))
        lose(columns, (left.length > 0 ? left : old.classes).join(' or '), now.join(' or '));
      else if (now.some((name) => !before.includes(name)))
        found.notes.push(`${displayName(table.to)}.${columns.join(', ')} may now refer to ${now.join(' or ')}.`);
    }
    found.losses.push(...losses.values());
  }
  return found;
}

function describe({ principal, principalColumns }: ForeignKeySchema): string {
  return `${displayName(principal)} (${principalColumns.join(', ')})`;
}

function stayingNames({ columns }: TablePair, names: readonly string[]): string[] | undefined {
  const found = names.flatMap((name) => columns.pairs.find(({ from }) => from.name === name)?.to.name ?? []);
  return found.length === names.length ? found : undefined;
}

function keepsTarget(old: ForeignKeySchema, now: ForeignKeySchema, { tables, from: before, to }: ModelMatch): boolean {
  const principal = tables.pairs.find(({ from }) => nameKey(from) === nameKey(old.principal));
  if (!principal) {
    // A table that migrations leave alone may have been renamed, which only the classes can tell.
    const isDropped = tables.dropped.some((table) => nameKey(table) === nameKey(old.principal));
    return nameKey(old.principal) === nameKey(now.principal) || (!isDropped && !before.isPartial);
  }
  if (nameKey(principal.to) === nameKey(now.principal))
    return isSame(stayingNames(principal, old.principalColumns), now.principalColumns);
  return extendsTable(principal.to, now.principal, to.schema.tables);
}

/** With a table for each type, a derived class's keys are its base's. */
function extendsTable(table: TableSchema, base: QualifiedName, tables: readonly TableSchema[]): boolean {
  const links = table.foreignKeys
    .filter((key) => isSame(key.columns, table.primaryKey?.columns))
    .map((key) => nameKey(key.principal));
  const others = tables.filter((each) => each !== table);
  return (
    links.includes(nameKey(base)) ||
    others.some((each) => links.includes(nameKey(each)) && extendsTable(each, base, others))
  );
}

/** What each old class that stays is called now. */
function newClassNames({ from, to, tables }: ModelMatch): Map<string, string> {
  const surviving = new Set(to.references?.flatMap(({ classes }) => classes));
  for (const { name } of to.classes) surviving.add(name);
  const unchanged = from.references?.flatMap(({ classes }) => classes.filter((name) => surviving.has(name))) ?? [];
  return new Map([
    ...unchanged.map((name) => [name, name] as const),
    ...tables.pairs.flatMap(({ from: old, to: now }) =>
      // A class that gains a base keeps its name, though its table is now the base's.
      old.entity && now.entity && !to.classes.some(({ name }) => name === old.entity)
        ? [[old.entity, now.entity] as const]
        : [],
    ),
    ...tables.pairs.flatMap(({ contents }) =>
      contents.classes.pairs.map((pair) => [pair.from.name, pair.to.name] as const),
    ),
  ]);
}
