import { catchUpSequence, nameKey, type SeedRow, type TableSchema } from '@keelson/schema';
import { type Operation, onTable } from '../operations/operation';
import { type Constraint, uniqueSetsOf } from './constraints';
import { cell, pick, type RowChange, type SeedChanges, valuesKey } from './seed-changes';
import { newNames, type TableChange } from './table-change';
import { principalsFirst } from './table-order';

export interface SeedPlan {
  /** In the old names, dependents first. They come early, so that they free unique values and hinder no conversion. */
  readonly deletes: readonly Operation[];
  /** In the new names: inserts, principals first, and then updates. */
  readonly writes: readonly Operation[];
  /** After identities are in place. */
  readonly catchUps: readonly Operation[];
  /** Old or new constraints that no order of these steps could satisfy, and that must be dropped around them. */
  readonly suspended: ReadonlySet<Constraint>;
}

export function planSeeds(seeds: ReadonlyMap<TableChange, SeedChanges>, created: readonly TableSchema[]): SeedPlan {
  const deleted = new Map(
    [...seeds].filter(([, each]) => each.deleted.length > 0).map(([{ from }, each]) => [from, each.deleted]),
  );
  const inserted = new Map<TableSchema, readonly SeedRow[]>(
    [
      ...[...seeds].map(([{ to }, each]) => [to, each.inserted] as const),
      ...created.map((to) => [to, to.rows] as const),
    ].filter(([, rows]) => rows.length > 0),
  );
  const [deleting, inserting] = [principalsFirst([...deleted.keys()]), principalsFirst([...inserted.keys()])];

  const deletes = deleting.order.reverse().map((table): Operation => {
    const keys = (deleted.get(table) ?? []).map((row) => pick(row, table.primaryKey?.columns ?? Object.keys(row)));
    return { kind: 'deleteRows', ...onTable(table), keys };
  });
  const inserts = inserting.order.map(
    (table): Operation => ({ kind: 'insertRows', ...onTable(table), rows: inserted.get(table) ?? [] }),
  );
  const updates = [...seeds].flatMap(([table, { kept }]) => kept.flatMap((row) => updateSteps(table, row)));
  const catchUps = [
    ...created.flatMap((table) => catchUpSteps(table, (name) => table.rows.some((row) => Object.hasOwn(row, name)))),
    ...[...seeds].flatMap(([table, changes]) => catchUpSteps(table.to, (name) => mayOutrun(table, changes, name))),
  ];
  const suspended = new Set([
    ...deleting.against,
    ...inserting.against,
    ...[...seeds].flatMap(([table, changes]) => [...keysInTheWay(table, changes, seeds), ...takenOver(table, changes)]),
  ]);
  return { deletes, writes: [...inserts, ...updates], catchUps, suspended };
}

function updateSteps({ to: table, columns }: TableChange, { from, to, where, changed }: RowChange): Operation[] {
  const update = { kind: 'updateRows', ...onTable(table) } as const;
  const values = pick(
    to,
    changed.filter((name) => Object.hasOwn(to, name)),
  );
  const defaults = changed.filter((name) => !Object.hasOwn(to, name));
  const steps: Operation[] =
    changed.length > 0 ? [{ ...update, where, values, defaults: defaults.length > 0 ? defaults : undefined }] : [];

  // A value that was left to the default follows a new default, unless someone has set it since.
  for (const column of columns.pairs) {
    const { name, defaultSql } = column.to;
    const isLeftOut = !Object.hasOwn(from, column.from.name) && !Object.hasOwn(to, name);
    if (!isLeftOut || column.from.defaultSql === defaultSql || column.isConverted) continue;
    const old = column.from.identity || column.from.computedSql ? undefined : constantOf(column.from.defaultSql);
    if (old === undefined || (old !== null && /^json$/i.test(column.to.type))) continue;
    const isUntouched = { ...where, [name]: old === null ? null : column.relabel(old) };
    steps.push({ ...update, where: isUntouched, values: {}, defaults: [name] });
  }
  return steps;
}

/** The value of a default that is a plain constant, or absent. */
function constantOf(sql: string | undefined): string | null | undefined {
  if (sql === undefined) return null;
  if (/^(?:-?\d+(?:\.\d+)?|true|false)$/.test(sql)) return sql;
  return /^'((?:[^']|'')*)'$/.exec(sql)?.[1]?.replaceAll("''", "'");
}

function catchUpSteps(table: TableSchema, isAhead: (column: string) => boolean): Operation[] {
  return table.columns
    .filter((column) => catchUpSequence(table, column) !== undefined && isAhead(column.name))
    .map(({ name, defaultSql }) => ({ kind: 'catchUpSequence', ...onTable(table), name, defaultSql }));
}

/** Whether the column may hold values that its sequence has yet to reach. */
function mayOutrun({ columns }: TableChange, { kept, inserted }: SeedChanges, name: string): boolean {
  return (
    inserted.some((row) => Object.hasOwn(row, name)) ||
    kept.some(({ changed }) => changed.includes(name)) ||
    columns.pairs.some(({ from, to }) => to.name === name && to.defaultSql && from.defaultSql !== to.defaultSql)
  );
}

/** Foreign keys whose principal row is deleted or changed while a row that stays still points to it. */
function keysInTheWay(
  table: TableChange,
  own: SeedChanges,
  seeds: ReadonlyMap<TableChange, SeedChanges>,
): Constraint[] {
  return table.from.foreignKeys.filter((key) => {
    const [principal, changes] = [...seeds].find(([{ from }]) => nameKey(from) === nameKey(key.principal)) ?? [];
    if (!principal || !changes) return false;
    const names = newNames(principal, key.principalColumns) ?? [];
    if (changes.kept.some(({ changed }) => changed.some((name) => names.includes(name)))) return true;
    const gone = new Set(changes.deleted.map((row) => valuesKey(row, key.principalColumns)));
    return own.kept.some(({ from }) => gone.has(valuesKey(from, key.columns)));
  });
}

/** Unique keys and indexes in which one row takes the value that another gives up, as in a swap. */
function takenOver(table: TableChange, { kept, inserted }: SeedChanges): Constraint[] {
  return uniqueSetsOf(table.from).flatMap(({ constraint, columns }) => {
    const names = newNames(table, columns) ?? [];
    const moving = kept.filter(({ changed }) => changed.length > 0);
    const givenUp = new Map(moving.map((row) => [valuesKey(row.from, columns), row.to]));
    const takes = (row: SeedRow): boolean =>
      names.some((name) => cell(row, name) != null) && (givenUp.get(valuesKey(row, names)) ?? row) !== row;
    return inserted.some(takes) || moving.some(({ to }) => takes(to)) ? constraint : [];
  });
}
