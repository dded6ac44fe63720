import { parseStoreType } from '@keelson/model';
import { type ColumnSchema, isSerialType, quoteName } from '@keelson/schema';
import { type ColumnDefinition, type InTable, type Operation, onTable } from '../operations/operation';
import type { Fills } from './fills';
import type { RenamePlan } from './rename-steps';
import { cell, type SeedChanges } from './seed-changes';
import type { ColumnChange, TableChange } from './table-change';

/** The steps for one table's columns, by the stage of the migration in which they belong. */
export interface ColumnPlan {
  /** In the old names: computed columns stop depending on others. */
  readonly release: Operation[];
  /** Columns are changed and added. */
  readonly reshape: Operation[];
  readonly drop: Operation[];
  /** Once the rows are complete: nulls are forbidden, and identities and computed columns come. */
  readonly tighten: Operation[];
}

interface Context {
  readonly table: TableChange;
  readonly seeds: SeedChanges;
  readonly fills: Fills;
  readonly nameOf: RenamePlan['nameOf'];
}

export function definitionOf({ member: _, ...definition }: ColumnSchema): ColumnDefinition {
  return definition;
}

export function planColumns(context: Context): ColumnPlan {
  const { table, nameOf } = context;
  const plan: ColumnPlan = { release: [], reshape: [], drop: [], tighten: [] };
  for (const column of table.columns.dropped) {
    // A column that is made anew keeps the comment that it has in the database, so one that the model drops goes first.
    const isRemade = table.columns.added.some(({ computedSql, comment }) => computedSql !== undefined && !comment);
    if (isRemade && column.comment !== undefined) {
      plan.release.push({ kind: 'setComment', ...onTable(table.from), column: column.name, comment: null });
    }
    if (column.computedSql === undefined) {
      plan.drop.push({ kind: 'dropColumn', ...onTable(table.to), name: nameOf(column).name });
    } else plan.release.push({ kind: 'dropColumn', ...onTable(table.from), name: column.name, computed: true });
  }
  for (const change of table.columns.pairs) alter(change, context, plan);
  for (const column of table.columns.added) if (column.computedSql === undefined) add(column, context, plan);
  for (const column of table.columns.added.filter(({ computedSql }) => computedSql !== undefined)) {
    plan.tighten.push({ kind: 'addColumn', ...onTable(table.to), ...definitionOf(column) });
  }
  return plan;
}

function add(column: ColumnSchema, { table, seeds, fills }: Context, plan: ColumnPlan): void {
  const at = { ...onTable(table.to), name: column.name };
  const needsValue =
    !column.nullable && column.defaultSql === undefined && !column.identity && !isSerialType(column.type);
  const fill = needsValue ? fills.for(table, column, 'added') : {};
  // Without a value it starts as optional, so that seed rows or hand-written SQL can fill it.
  const startsOptional = needsValue && fill.fill === undefined && fill.fillSql === undefined;
  const identity = identityWhileSeeding(column, seeds);
  const definition = { ...definitionOf(column), identity, nullable: column.nullable || startsOptional || undefined };
  plan.reshape.push({ kind: 'addColumn', ...at, ...definition, ...fill });
  if (startsOptional) plan.tighten.push({ kind: 'setNotNull', ...at });
  if (identity !== column.identity) plan.tighten.push({ kind: 'alterIdentity', ...at, identity: 'always' });
}

/** An identity that is `always` generated refuses updates. */
function identityWhileSeeding({ name, identity }: ColumnSchema, seeds: SeedChanges): ColumnSchema['identity'] {
  return identity && seeds.kept.some(({ changed }) => changed.includes(name)) ? 'byDefault' : identity;
}

function alter(change: ColumnChange, context: Context, { release, reshape, tighten }: ColumnPlan): void {
  const { table, seeds, fills } = context;
  const { from, to, isRetyped } = change;
  const at = { ...onTable(table.to), name: to.name };
  if (from.computedSql !== undefined && to.computedSql === undefined) {
    release.push({ kind: 'dropExpression', ...onTable(table.from), name: from.name });
  }

  const identity = from.identity && identityWhileSeeding(to, seeds);
  if (from.identity && !identity) reshape.push({ kind: 'dropIdentity', ...at });
  if (identity && identity !== from.identity) reshape.push({ kind: 'alterIdentity', ...at, identity });

  // A seed value that is about to be replaced need not fit the new type, so it is cleared first.
  const cleared = seeds.kept.filter(
    (row) => change.isConverted && !identity && row.changed.includes(to.name) && cell(row.from, from.name) !== null,
  );
  const isOptionalMeanwhile = from.nullable || to.nullable || cleared.length > 0;
  if (isOptionalMeanwhile && !from.nullable) reshape.push({ kind: 'dropNotNull', ...at });
  for (const { where } of cleared) {
    reshape.push({ kind: 'updateRows', ...onTable(table.to), where, values: { [to.name]: null } });
  }

  if (from.defaultSql !== undefined && (isRetyped || to.defaultSql === undefined))
    reshape.push({ kind: 'dropDefault', ...at });
  reshape.push(...retypeSteps(change, at, context));
  if (to.defaultSql !== undefined && (isRetyped || from.defaultSql !== to.defaultSql)) {
    reshape.push({ kind: 'setDefault', ...at, sql: to.defaultSql });
  }
  if (from.comment !== to.comment) {
    reshape.push({ kind: 'setComment', ...onTable(table.to), column: to.name, comment: to.comment ?? null });
  }

  if (isOptionalMeanwhile && !to.nullable) {
    const asks = from.nullable && to.computedSql === undefined;
    tighten.push({ kind: 'setNotNull', ...at, ...(asks && fills.for(table, to, 'madeRequired')) });
  }
  if (to.identity && to.identity !== identity) {
    tighten.push({ kind: identity ? 'alterIdentity' : 'addIdentity', ...at, identity: to.identity });
  }
}

/** Changes the type, and the values of classes and enum members that are now stored as others. */
function retypeSteps(change: ColumnChange, at: InTable, { table, nameOf }: Context): Operation[] {
  const { from, to, oldEnum } = change;
  const current = oldEnum ? `${quoteName(nameOf(oldEnum))}${parseStoreType(from.type).isArray ? '[]' : ''}` : from.type;
  const retype = (before: string): Operation[] =>
    change.isRetyped
      ? [
          {
            kind: 'alterColumnType',
            ...at,
            from: before,
            to: to.type,
            collation: to.collation,
            collationSchema: to.collationSchema,
          },
        ]
      : [];

  const replaced = table.contents.classes.pairs
    .filter((pair) => pair.to.column === to.name && change.relabel(pair.from.value) !== pair.to.value)
    .map((pair) => [change.relabel(pair.from.value), pair.to.value]);
  const replacement = replaced.length > 0 ? { values: Object.fromEntries(replaced) } : change.replacement;
  if (replacement === undefined) return retype(current);
  const replace: Operation = { kind: 'replaceValues', ...at, ...replacement, checkUses: true };
  if (!change.isConverted) return [...retype(current), replace];
  // The old values may not fit the new type, nor the new ones the old.
  const text = change.replacement?.array ? 'text[]' : 'text';
  const isText = (type: string): boolean => type === text && from.collation === to.collation;
  return [
    ...(isText(current) ? [] : [{ kind: 'alterColumnType' as const, ...at, from: current, to: text }]),
    replace,
    ...(isText(to.type) && to.collation === undefined ? [] : retype(text)),
  ];
}
