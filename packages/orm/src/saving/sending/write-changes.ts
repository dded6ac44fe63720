import { DatabaseError, type OperationOptions, type Session } from '@keelson/postgres';
import { viewOf } from '../../inspection/entity-entry';
import type { Column } from '../../mapping/column';
import { nameConstraint } from '../../mapping/constraint-subjects';
import { describeKey } from '../../mapping/entity-types';
import { propertiesWithin } from '../../mapping/materializer';
import type { ContextServices } from '../../services/context-services';
import { withOwnedParts } from '../../tracking/state/owned-parts';
import type { ChangeList } from '../changes/change-list';
import type { Command } from '../changes/command';
import { createCommands } from '../changes/create-commands';
import { ConcurrencyError } from '../errors';
import { type Batch, batchesInModelOrder, orderIntoBatches } from '../ordering/batching';
import { findDependencies } from '../ordering/dependencies';
import { lockBeforeCascades } from '../ordering/own-cascades';
import { maySkipState } from '../statements/skipped-rows';
import { planOf, type WritePlan } from '../statements/write-plan';
import { outOfRangeState } from '../statements/write-sql';
import { BatchSender } from './batch-sender';
import { awaitedDraws, type Draw, drawKeys, planDraws } from './draw-keys';
import { Unpaired } from './receive-rows';
import { roundTripsOf } from './round-trips';

/** No right to the column or the sequence, a column that takes no value, or a trigger's `raise`. */
const refusesKey = /^(42501|428C9|P0)/;

/** Writes the changes, whole or not at all. Generated values are left in the changes, not yet in the entities. */
export async function writeChanges(
  services: ContextServices,
  changes: ChangeList,
  options: OperationOptions | undefined,
): Promise<void> {
  const { session, model } = services;
  const sender = new BatchSender(changes, options, (commands) => concurrencyError(services, commands));
  const needed = planDraws(changes.all);
  const batches = needed.length === 0 ? order(changes) : undefined;
  try {
    if (batches && isAtomicAlone(session, batches) && (await triesAlone(session, sender, batches[0] as Batch))) return;
    // Drawing costs a round trip, so it pays only where the keys would take more than two.
    const mayPay = batches === undefined || (batches.length > 2 && roundTripsOf(batches, changes, false).length > 2);
    if (mayPay && (await triesDrawingAhead(session, sender, changes, needed, options))) return;
    let ordered = mayPay ? undefined : batches;
    await sender.atomically(session, async (executor) => {
      if (ordered === undefined && needed.length > 0) await drawKeys(executor, needed, options);
      ordered ??= order(changes);
      await sender.send(executor, ordered);
    });
  } catch (error) {
    throw nameConstraint(error, model, session.sensitiveLogging);
  }
}

function order(changes: ChangeList): readonly Batch[] {
  const commands = createCommands(changes.all);
  const [only, second] = commands;
  if (only && !second && !only.change.awaited) return [{ plan: planOf(only), commands }];
  return batchesInModelOrder(commands) ?? lockBeforeCascades(orderIntoBatches(commands, findDependencies(changes)));
}

/**
 * Writes with every awaited key drawn first. Gives false, with nothing changed, if there are none or if the database
 * will not have them: a trigger may replace a key, and a role may lack the right to give one.
 */
async function triesDrawingAhead(
  session: Session,
  sender: BatchSender,
  changes: ChangeList,
  needed: readonly Draw[],
  options: OperationOptions | undefined,
): Promise<boolean> {
  const ahead = awaitedDraws(changes.all).filter(
    ({ column }) => !needed.some((draw) => draw.column.property === column.property),
  );
  if (ahead.length === 0) return false;
  const before = changes.all.map(({ texts, results }) => ({
    texts: texts.slice(),
    results: results.map((each) => ({ ...each })),
  }));
  try {
    await session.atomically(async (executor) => {
      await drawKeys(executor, [...needed, ...ahead], options);
      for (const draw of ahead) for (const change of draw.changes) change.reliesOnDrawnKey = true;
      await sender.send(executor, order(changes));
    }, options);
    return true;
  } catch (error) {
    if (!(error instanceof Unpaired || (error instanceof DatabaseError && refusesKey.test(error.sqlState ?? ''))))
      throw error;
    for (const [at, change] of changes.all.entries()) Object.assign(change, before[at], { reliesOnDrawnKey: false });
    return false;
  }
}

/** The plans whose row a trigger or rule may skip. Only a transaction can take back what those write in its place. */
const skippable = new WeakSet<WritePlan>();

/** Gives false, with nothing written, if the row might be skipped, or if what came back could not have been read. */
async function triesAlone(session: Session, sender: BatchSender, batch: Batch): Promise<boolean> {
  try {
    await sender.sendAlone(session, batch);
    return true;
  } catch (error) {
    const maySkip = error instanceof DatabaseError && error.sqlState === maySkipState;
    if (maySkip || (error instanceof ConcurrencyError && batch.plan.action === 'insert')) skippable.add(batch.plan);
    if (maySkip) return false;
    const isGuarded = batch.plan.generated.some(({ property }) => property.valueType.kind === 'timestamp');
    if (isGuarded && error instanceof DatabaseError && error.sqlState === outOfRangeState) return false;
    throw error;
  }
}

/** One row is written or it is not, unless what comes back is refused afterwards, or a failure spoils a transaction. */
function isAtomicAlone(session: Session, [batch, second]: readonly Batch[]): boolean {
  if (batch === undefined || second !== undefined || session.inTransaction) return false;
  return batch.commands.length === 1 && !skippable.has(batch.plan) && batch.plan.generated.every(alwaysDecodes);
}

function alwaysDecodes({ property: { converter, valueType, storeType } }: Column): boolean {
  if (converter !== undefined || valueType.isArray || valueType.allowedValues !== undefined) return false;
  // The statement itself refuses a time that is out of range.
  if (valueType.kind === 'timestamp') return storeType.startsWith('timestamp');
  if (valueType.kind === 'boolean') return storeType === 'boolean';
  if (valueType.kind === 'integer') return ['integer', 'smallint', 'xid'].includes(storeType);
  return (
    valueType.kind === 'string' || valueType.kind === 'uuid' || (valueType.kind === 'bigint' && storeType === 'bigint')
  );
}

export function concurrencyError(services: ContextServices, commands: readonly Command[]): ConcurrencyError {
  // Where a new entity takes over a row, it is the old one that was read.
  const entries = new Set(
    commands.map(({ action, change }) => (action === 'insert' ? change : (change.replaces ?? change)).entry),
  );
  // Resolving an owner resolves its parts.
  for (const owner of [...entries]) {
    for (const part of [...withOwnedParts([owner]).slice(1), ...(owner.lostParts ?? [])]) entries.delete(part);
  }
  const { action, change } = commands[0] as Command;
  const { type } = change.entry.layout;
  const properties = [
    ...type.properties.filter(({ isConcurrencyToken }) => isConcurrencyToken),
    ...change.presumedKeys.map(({ property }) => property),
    ...change.presumedValues.flatMap(propertiesWithin),
  ];
  const names = [...new Set([...entries].map(({ layout }) => layout.type.name))].join(', ');
  const rows = `${entries.size === 1 ? '1 row' : `${entries.size} rows`} of ${names}`;
  const message =
    action === 'insert'
      ? `The database skipped the insert of ${rows}, as a trigger or rule can, so nothing was saved. ` +
        'Detach the entries at fault and save again, or use upsert().'
      : `${rows} had been ${properties.length > 0 ? `changed (${describeKey({ properties })}) or ` : ''}deleted since ` +
        'being read, so nothing was saved. Call reload() or getDatabaseValues() on the entries at fault, and save again.';
  return new ConcurrencyError(
    message,
    [...entries].map((entry) => viewOf(services, entry, true)),
  );
}
