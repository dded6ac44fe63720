import type { OwnedValue, RowPart, TableMetadata } from '@keelson/model';
import type { Statement } from '@keelson/postgres';
import { BoundedCache } from '../../caching/bounded-cache';
import type { Column } from '../../mapping/column';
import type { EntityLayout } from '../../mapping/entity-layout';
import { propertiesWithin } from '../../mapping/materializer';
import type { Action, Command } from '../changes/command';
import { type Form, statementFor } from './write-sql';

/** What commands must have in common to go in one statement. */
export interface WritePlan {
  readonly action: Action;
  readonly layout: EntityLayout;
  readonly table: TableMetadata;
  /** Bound first: one value for each, or one array. */
  readonly written: readonly Column[];
  /** Bound next: those that find the row, with their names in the table. */
  readonly conditions: readonly { readonly column: Column; readonly name: string }[];
  /** Inline values that the row must have. */
  readonly present: readonly OwnedValue[];
  readonly resets: Command['resets'];
  /** Read back. */
  readonly generated: readonly Column[];
  /** How an insert's returned rows are paired with its commands. */
  readonly pairing: 'none' | 'byKey' | 'bySequence' | 'oneByOne';
  statementFor(form: Form): Statement;
}

const PLANS_KEPT = 256;
const caches = new WeakMap<EntityLayout, BoundedCache<unknown>>();

/** Remembers what is built for an entity type, within a bound: any subset of its columns can be a plan. */
export function cached<T>(layout: EntityLayout, signature: string, build: () => T): T {
  const cache = caches.get(layout) ?? new BoundedCache<unknown>(PLANS_KEPT);
  let value = cache.get(signature) as T | undefined;
  if (value === undefined) {
    value = build();
    cache.set(signature, value);
    caches.set(layout, cache);
  }
  return value;
}

/** The plan of a command that has a statement to itself. */
export function planOf(command: Command, signature = signatureOf(command)): WritePlan {
  return cached(command.change.entry.layout, signature, () => buildPlan(command));
}

/** Finds the plans of one save's commands. Equal plans are one object, even if the cache drops them meanwhile. */
export class WritePlans {
  readonly #known = new Map<EntityLayout, Map<string, WritePlan>>();
  /** The latest command of each table, since parents and children come in turns. */
  readonly #latest = new Map<RowPart, { command: Command; plan: WritePlan }>();

  of(command: Command): WritePlan {
    const latest = this.#latest.get(command.part);
    return latest !== undefined && areAlike(latest.command, command) ? latest.plan : this.#find(command);
  }

  #find(command: Command): WritePlan {
    const { layout } = command.change.entry;
    const signature = signatureOf(command);
    const known = this.#known.get(layout) ?? new Map<string, WritePlan>();
    const plan = known.get(signature) ?? planOf(command, signature);
    this.#known.set(layout, known.set(signature, plan));
    this.#latest.set(command.part, { command, plan });
    return plan;
  }
}

function areAlike(a: Command, b: Command): boolean {
  return (
    a.action === b.action &&
    a.change.entry.layout === b.change.entry.layout &&
    a.change.kind === b.change.kind &&
    a.change.replaces === b.change.replaces &&
    a.change.reliesOnDrawnKey === b.change.reliesOnDrawnKey &&
    a.checksTokens === b.checksTokens &&
    a.resets === b.resets &&
    a.purged === b.purged &&
    a.columns === b.columns &&
    areSame(a.change.presumedKeys, b.change.presumedKeys) &&
    areSame(a.change.presumedValues, b.change.presumedValues)
  );
}

function areSame(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a === b || (a.length === b.length && a.every((item, at) => item === b[at]));
}

function signatureOf(command: Command): string {
  const { action, part, columns, resets, purged, change } = command;
  const { type } = change.entry.layout;
  if (purged !== undefined) return `purge ${type.referencingForeignKeys.indexOf(purged)}`;
  const place = type.rowParts.indexOf(part);
  if (action === 'insert') return `insert ${place} ${change.reliesOnDrawnKey} ${indexesOf(columns)}`;
  const reset = resets && JSON.stringify([indexesOf(resets.toDefault), resets.toNull]);
  const present = presentIn(command).map(({ path }) => path);
  return `${action} ${place} ${indexesOf(columns)} ${indexesOf(tokensOf(command))} ${present} ${reset}`;
}

function indexesOf(columns: readonly Column[]): string {
  let indexes = '';
  for (const { index } of columns) indexes += `${index},`;
  return indexes;
}

/** The columns that find the row besides its key. */
function tokensOf({ change: { entry, presumedKeys, expected }, part, checksTokens }: Command): readonly Column[] {
  const isChecked = (column: Column): boolean =>
    expected[column.index] !== undefined && (column.property.isConcurrencyToken || presumedKeys.includes(column));
  return checksTokens ? entry.layout.columnsIn(part).filter(isChecked) : [];
}

function conditionsOf(command: Command): WritePlan['conditions'] {
  const { action, change, purged } = command;
  const { layout } = change.entry;
  if (action === 'insert') return [];
  if (purged !== undefined) {
    const { columns } = layout.keySlot(purged.principalKey);
    return purged.properties.map(({ columnName }, at) => ({ column: columns[at] as Column, name: columnName }));
  }
  return [...new Set([...layout.primaryKey.columns, ...tokensOf(command)])].map((column) => ({
    column,
    name: column.property.columnName,
  }));
}

function presentIn({ action, change, columns, checksTokens }: Command): readonly OwnedValue[] {
  if (action !== 'update' || !checksTokens) return [];
  return change.presumedValues.filter((owned) =>
    columns.some(({ property }) => propertiesWithin(owned).includes(property)),
  );
}

function buildPlan(command: Command): WritePlan {
  const { action, part, columns: written, resets } = command;
  const { layout } = command.change.entry;
  const generated =
    action === 'insert' || action === 'update' ? layout.columnsIn(part).filter(isReadBack(command)) : [];
  const plan = {
    action,
    layout,
    table: part.table,
    written,
    conditions: conditionsOf(command),
    present: presentIn(command),
    resets,
    generated,
    pairing: pairingOf(command, generated),
  };
  const statements: Partial<Record<Form, Statement>> = {};
  return { ...plan, statementFor: (form) => (statements[form] ??= statementFor(plan, form)) };
}

function isReadBack({ action, columns, resets }: Command): (column: Column) => boolean {
  return (column) =>
    column.isReadOnly ||
    column.property.valueGenerated === 'onAddOrUpdate' ||
    (action === 'insert' ? !columns.includes(column) : (resets?.toDefault.includes(column) ?? false));
}

function pairingOf({ action, change, columns }: Command, generated: readonly Column[]): WritePlan['pairing'] {
  if (action !== 'insert' || (generated.length === 0 && !change.reliesOnDrawnKey)) return 'none';
  if (change.entry.layout.primaryKey.columns.every((column) => columns.includes(column))) return 'byKey';
  return generated.some(isSequenced) ? 'bySequence' : 'oneByOne';
}

/** Whether a sequence fills the column, so that its values show the order in which rows were inserted. */
export function isSequenced({ property }: Column): boolean {
  return property.identity !== undefined || /^\s*nextval\s*\([^()]*\)\s*$/i.test(property.defaultValueSql ?? '');
}
