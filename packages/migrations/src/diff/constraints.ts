import {
  type CheckSchema,
  type ForeignKeySchema,
  type IndexSchema,
  type KeySchema,
  nameKey,
  qualifiedName,
  type TableSchema,
} from '@keelson/schema';
import { canonicalJson, isSame } from '../operations/checksum';
import { type Operation, onTable } from '../operations/operation';
import type { Matched, Pair } from './matcher';
import { newNames, type TableChange } from './table-change';

export type Constraint = KeySchema | ForeignKeySchema | CheckSchema | IndexSchema;

/** What becomes of a table's constraints and indexes. One that changes in more than its name is dropped and added. */
export interface ConstraintChanges {
  readonly table: TableChange;
  readonly primaryKey: Matched<KeySchema>;
  readonly uniqueConstraints: Matched<KeySchema>;
  readonly checks: Matched<CheckSchema>;
  readonly indexes: Matched<IndexSchema>;
  readonly foreignKeys: Matched<ForeignKeySchema>;
}

/** The keys and unique indexes, on any of which a foreign key may rest. */
export function uniqueSetsOf(table: TableSchema): { constraint: Constraint; columns: readonly string[] }[] {
  return [
    ...keysOf(table).map((key) => ({ constraint: key, columns: key.columns })),
    ...table.indexes.flatMap((index) =>
      index.unique ? { constraint: index, columns: index.columns.map(({ name }) => name) } : [],
    ),
  ];
}

export function keysOf({ primaryKey, uniqueConstraints }: TableSchema): KeySchema[] {
  return [...(primaryKey ? [primaryKey] : []), ...uniqueConstraints];
}

export function constraintChangesOf(
  tables: readonly TableChange[],
  dropped: readonly TableSchema[],
  suspended: ReadonlySet<Constraint>,
): ConstraintChanges[] {
  const own = tables.map((table) => {
    const { from, to } = table;
    const key = (old: KeySchema): KeySchema | undefined => {
      const columns = newNames(table, old.columns);
      return columns && { ...old, columns };
    };
    return {
      table,
      primaryKey: survivors([from.primaryKey ?? []].flat(), [to.primaryKey ?? []].flat(), key, suspended),
      uniqueConstraints: survivors(from.uniqueConstraints, to.uniqueConstraints, key, suspended),
      checks: survivors(from.checks, to.checks, (old) => (table.isDisturbed(old.sql) ? undefined : old), suspended),
      indexes: survivors(from.indexes, to.indexes, (old) => indexAfter(old, table), suspended),
    };
  });

  const gone = new Set<Constraint>(
    own.flatMap((each) => [...each.primaryKey.dropped, ...each.uniqueConstraints.dropped, ...each.indexes.dropped]),
  );
  const byOldName = new Map(tables.map((table) => [nameKey(table.from), table]));
  const droppedNames = new Set(dropped.map(nameKey));
  return own.map((changes) => {
    const { table } = changes;
    const after = (old: ForeignKeySchema): ForeignKeySchema | undefined =>
      droppedNames.has(nameKey(old.principal))
        ? undefined
        : foreignKeyAfter(old, table, byOldName.get(nameKey(old.principal)), gone);
    return { ...changes, foreignKeys: survivors(table.from.foreignKeys, table.to.foreignKeys, after, suspended) };
  });
}

/** `after` gives what an old constraint has become once tables and columns have changed, or `undefined` if it cannot last. */
function survivors<T extends Constraint>(
  olds: readonly T[],
  news: readonly T[],
  after: (old: T) => T | undefined,
  suspended: ReadonlySet<Constraint>,
): Matched<T> {
  const definition = (each: T | undefined): string | undefined => each && canonicalJson({ ...each, name: undefined });
  const lasting = new Map(olds.filter((old) => !suspended.has(old)).map((old) => [old, definition(after(old))]));
  const added = new Set(news);
  const pairs: Pair<T>[] = [];
  for (const needsSameName of [true, false]) {
    for (const to of [...added].filter((each) => !suspended.has(each))) {
      const wanted = definition(to);
      const [from] = [...lasting].find(([old, is]) => is === wanted && (!needsSameName || old.name === to.name)) ?? [];
      if (from === undefined) continue;
      pairs.push({ from, to });
      lasting.delete(from);
      added.delete(to);
    }
  }
  return { pairs, dropped: olds.filter((old) => !pairs.some(({ from }) => from === old)), added: [...added] };
}

function indexAfter(old: IndexSchema, table: TableChange): IndexSchema | undefined {
  const oldNames = old.columns.map(({ name }) => name);
  const [names, include] = [newNames(table, oldNames), newNames(table, old.include ?? [])];
  const isConverted = oldNames.some((name) => table.kept.get(name)?.isConverted || table.kept.get(name)?.isRecoded);
  if (!names || !include || isConverted || table.isDisturbed(old.filter)) return undefined;
  const columns = old.columns.map((column, index) => ({ ...column, name: names[index] as string }));
  return { ...old, columns, include: old.include && include };
}

/** Without `principal`, the key points to a table that migrations leave alone. */
function foreignKeyAfter(
  old: ForeignKeySchema,
  table: TableChange,
  principal: TableChange | undefined,
  gone: ReadonlySet<Constraint>,
): ForeignKeySchema | undefined {
  const steady = (owner: TableChange, names: readonly string[]): string[] | undefined =>
    names.some((name) => owner.kept.get(name)?.isRetyped || owner.kept.get(name)?.isRecoded)
      ? undefined
      : newNames(owner, names);
  const columns = steady(table, old.columns);
  if (!principal) return columns && { ...old, columns };

  const principalColumns = steady(principal, old.principalColumns);
  const losesSupport = uniqueSetsOf(principal.from).some(
    (set) => gone.has(set.constraint) && isSame([...set.columns].sort(), [...old.principalColumns].sort()),
  );
  if (!columns || !principalColumns || losesSupport) return undefined;
  return { ...old, columns, principal: qualifiedName(principal.to.name, principal.to.schema), principalColumns };
}

/** In the old names. Foreign keys are not among them: those of every table must go first. */
export function dropConstraintSteps(changes: ConstraintChanges): Operation[] {
  const { table, primaryKey, uniqueConstraints, checks, indexes } = changes;
  return [
    ...indexes.dropped.map(({ name }): Operation => ({ kind: 'dropIndex', name, schema: table.from.schema })),
    ...[checks, uniqueConstraints, primaryKey].flatMap(({ dropped }) => dropSteps(table.from, dropped)),
  ];
}

export function dropSteps(table: TableSchema, constraints: readonly Constraint[]): Operation[] {
  return constraints.map(({ name }) => ({ kind: 'dropConstraint', ...onTable(table), name }));
}

/** In the new names. Foreign keys are not among them: those of every table must come last. */
export function addConstraintSteps(changes: ConstraintChanges): Operation[] {
  const table = onTable(changes.table.to);
  return [
    ...changes.primaryKey.added.map((key): Operation => ({ kind: 'addPrimaryKey', ...table, ...key })),
    ...changes.uniqueConstraints.added.map((key): Operation => ({ kind: 'addUniqueConstraint', ...table, ...key })),
    ...changes.checks.added.map((check): Operation => ({ kind: 'addCheck', ...table, ...check })),
    ...changes.indexes.added.map((index): Operation => ({ kind: 'createIndex', ...table, ...index })),
  ];
}
