import type { EntityType, RowPart } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import { TrackingError } from '../../errors/tracking-error';
import type { Column } from '../../mapping/column';
import { nameConstraint } from '../../mapping/constraint-subjects';
import { layoutOf } from '../../mapping/entity-layout';
import { assertWritable, describeKey } from '../../mapping/entity-types';
import { isAbsent } from '../../mapping/member-access';
import { hasWriteRules } from '../../query/write-rules/bulk-rules';
import { isEnforced } from '../../query/write-rules/enforced-filters';
import type { ContextServices } from '../../services/context-services';
import { generateValues } from '../../tracking/detection/new-entries';
import type { Undo } from '../../tracking/state/journal';
import { giveResults } from '../accepting/accept';
import { runsSetters } from '../accepting/foresee';
import type { Change } from '../changes/change';
import { ChangeList } from '../changes/change-list';
import type { Command } from '../changes/command';
import { createCommands, purges } from '../changes/create-commands';
import { describeInsert } from '../changes/describe-change';
import { stampUpdate } from '../changes/stamp-change';
import { Validator } from '../changes/validator';
import { orderIntoBatches } from '../ordering/batching';
import type { Unique } from '../ordering/uniques';
import { FilterChecks } from '../rules/filter-checks';
import { BatchSender } from '../sending/batch-sender';
import { splitBySize } from '../sending/round-trips';
import { concurrencyError } from '../sending/write-changes';
import { cached, isSequenced } from '../statements/write-plan';
import { writeGuardedRows } from './guarded-rows';
import { withStamps } from './stamped-columns';
import { clearedParts, conflictTarget, entryToUpsert, givenColumns, namedColumns } from './upsert-input';
import { lookUpStatement, upsertStatement } from './upsert-statements';
import { type Prepared, writeRows } from './write-rows';

/** A member's name. Shadows and paths such as `office.street` are checked when the upsert runs. */
type MemberName<T> = (keyof T & string) | (string & {});

/** How `upsert` finds stored rows, and what it does with them. */
export interface UpsertOptions<T> extends OperationOptions {
  /** The members of a key or unique index. By default, the primary key. */
  readonly on?: MemberName<T> | readonly MemberName<T>[];
  /** What happens to a stored row. By default it is updated. */
  readonly onConflict?: 'update' | 'ignore';
  /** The members that an update writes. By default, all that were given. Keys are never written. */
  readonly update?: readonly MemberName<T>[];
}

/** Inserts or updates the rows in one transaction, and gives the instances, each with the key of its row. */
export async function upsert<T>(
  services: ContextServices,
  type: EntityType,
  inputs: Iterable<object>,
  options: UpsertOptions<T>,
): Promise<object[]> {
  const { session, model } = services;
  assertWritable(type);
  assertOptions(type, options);
  const { result, undo } = services.tracker.journal.tentatively(() => describeRows(services, type, inputs, options));
  const { changes, groups, clearings, runsUserCode } = result;
  const operation = { signal: options.signal, timeout: options.timeout };
  const sender = new BatchSender(new ChangeList(), operation, (commands) => concurrencyError(services, commands));
  const plainInserts = orderIntoBatches(createCommands(groups.get(undefined) ?? []), []);
  const checks = new FilterChecks(services, hasWriteRules(model) ? changes : []);
  const isGuarded = isEnforced(type);
  const writeAndAccept = async (): Promise<void> => {
    await checks.before(operation);
    for (const [prepared, group] of isGuarded ? groups : []) {
      if (prepared === undefined) continue;
      const insertOnly = prepare(group[0] as Change, [], { ...options, onConflict: 'ignore' }) as Prepared;
      for (const some of splitBySize(group, (change) => change)) {
        await writeGuardedRows(services, { prepared, insertOnly }, some, operation);
      }
    }
    await sender.atomically(session, async (executor) => {
      for (const [prepared, group] of isGuarded ? [] : groups) {
        if (prepared === undefined) continue;
        for (const some of splitBySize(group, (change) => change)) await writeRows(executor, prepared, some, operation);
      }
      await sender.send(executor, [...plainInserts, ...orderIntoBatches(clearings, [])]);
    });
    await checks.after(operation);
    const rollback: Undo[] = [];
    session.onRollback(() => {
      for (const step of rollback.reverse()) step();
    });
    for (const change of changes) giveResults(change, rollback);
  };
  try {
    const needsTransaction = runsUserCode || isGuarded || !checks.isEmpty;
    if (changes.length > 0)
      await (needsTransaction ? session.transaction(writeAndAccept, operation) : writeAndAccept());
  } catch (error) {
    undo();
    throw nameConstraint(error, model, session.sensitiveLogging);
  }
  return changes.map(({ entry }) => entry.entity);
}

function describeRows<T>(
  services: ContextServices,
  type: EntityType,
  inputs: Iterable<object>,
  options: UpsertOptions<T>,
): { changes: Change[]; groups: Map<Prepared | undefined, Change[]>; clearings: Command[]; runsUserCode: boolean } {
  const clearings: Command[] = [];
  const validator = new Validator();
  const groups = new Map<Prepared | undefined, Change[]>();
  const changes = Array.from(inputs, (input) => {
    const entry = entryToUpsert(services, type, input);
    const given = givenColumns(entry, input);
    generateValues(entry);
    validator.checkOptionalOwned(entry);
    const change = describeInsert(entry, validator);
    // The stored row may have a value where none is given.
    change.results = change.results.filter(({ value }) => value !== null);
    const { updatedAt } = entry.layout.stamps;
    // An instance that was read earlier holds the time of an older update.
    const isOld = updatedAt && given.includes(entry.layout.column(updatedAt));
    if (isOld && !options.update?.includes(updatedAt.name)) stampUpdate(change);
    const prepared = prepare(change, given, options);
    if (!groups.has(prepared)) groups.set(prepared, []);
    groups.get(prepared)?.push(change);
    if (prepared && options.onConflict !== 'ignore' && !options.update)
      clearings.push(...purges(change, clearedParts(entry, input)));
    return change;
  });
  validator.throwIfFailed();
  if (options.onConflict !== 'ignore') refuseRepeats(groups);
  return { changes, groups, clearings, runsUserCode: runsSetters(changes, []) };
}

function assertOptions<T>(type: EntityType, options: UpsertOptions<T>): void {
  const known = ['on', 'onConflict', 'update', 'signal', 'timeout'];
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new TrackingError(`upsert() has no option '${unknown}'. It has ${known.join(', ')}.`);
  if (![undefined, 'update', 'ignore'].includes(options.onConflict)) {
    throw new TrackingError(`The onConflict of upsert() must be 'update' or 'ignore'.`);
  }
  conflictTarget(layoutOf(type), options.on);
  const fixed = namedColumns(layoutOf(type), options.update ?? []).find((column) => column.isKey || column.isReadOnly);
  if (fixed !== undefined) {
    throw new TrackingError(`upsert() cannot update ${fixed.property.displayName}, which is a key or is computed.`);
  }
}

/** Nothing for a row that cannot conflict, as its target is left to the database or is null. */
function prepare<T>(
  { entry, texts }: Change,
  given: readonly Column[],
  options: UpsertOptions<T>,
): Prepared | undefined {
  const { layout } = entry;
  const target = conflictTarget(layout, options.on);
  const unset = target.columns.filter(({ index }) => texts[index] === undefined);
  const unknown = unset.find((column) => !isSequenced(column) && !layout.primaryKey.columns.includes(column));
  if (unknown !== undefined) {
    throw new TrackingError(`upsert() finds rows by ${unknown.property.displayName}, so it cannot be left unset.`);
  }
  if (unset.length > 0 || (target.nullsDistinct && target.columns.some(({ index }) => isAbsent(texts[index]))))
    return undefined;
  const written = layout.columns.filter(({ index }) => texts[index] !== undefined);
  const chosen = options.update ? namedColumns(layout, options.update) : given;
  const wanted = options.onConflict === 'ignore' ? [] : withStamps(layout, chosen, options.update !== undefined);
  const updated = wanted.filter(
    (column) =>
      !column.isKey &&
      !column.isReadOnly &&
      !target.columns.includes(column) &&
      column.property !== layout.type.discriminator,
  );
  const signature = [target.columns, written, updated].map((list) => list.map(({ index }) => index)).join(' ');
  return cached(layout, `upsert ${signature}`, () => {
    const returned = layout.columns.filter(
      (column) =>
        column.isKey ||
        !written.includes(column) ||
        column.isGeneratedHere ||
        column.property.stamp !== undefined ||
        column.property.valueGenerated === 'onAddOrUpdate' ||
        column.property === layout.type.discriminator,
    );
    const plan = { layout, table: (layout.type.rowParts[0] as RowPart).table, target, written, updated, returned };
    return { ...plan, write: upsertStatement(plan), lookUp: lookUpStatement(plan) };
  });
}

/** Which of two rows with one target would win is an accident of batching. */
function refuseRepeats(groups: ReadonlyMap<Prepared | undefined, readonly Change[]>): void {
  const seen = new Set<string>();
  for (const [prepared, changes] of groups) {
    if (prepared === undefined) continue;
    const { columns, identifiers, source }: Unique = prepared.target;
    for (const { entry } of changes) {
      const parts = columns.map((column, at) => identifiers[at]?.(entry.get(column))?.toString());
      const value = JSON.stringify([prepared.table.name, parts]);
      if (seen.has(value)) {
        throw new TrackingError(`upsert() was given two rows with the same ${describeKey(source)}. Keep one of them.`);
      }
      seen.add(value);
    }
  }
}
