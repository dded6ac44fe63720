import type { OperationOptions, Session } from '@keelson/postgres';
import { viewOf } from '../../inspection/entity-entry';
import type { Column } from '../../mapping/column';
import { nameConstraint } from '../../mapping/constraint-subjects';
import { describeKey } from '../../mapping/entity-types';
import type { ContextServices } from '../../services/context-services';
import type { ChangeList } from '../changes/change-list';
import type { Command } from '../changes/command';
import { createCommands } from '../changes/create-commands';
import { ConcurrencyError } from '../errors';
import { type Batch, batchesInModelOrder, orderIntoBatches } from '../ordering/batching';
import { findDependencies } from '../ordering/dependencies';
import { lockBeforeCascades } from '../ordering/own-cascades';
import { BatchSender } from './batch-sender';
import { drawKeys, planDraws } from './draw-keys';

/** Writes the changes, whole or not at all. Generated values are left in the changes, not yet in the entities. */
export async function writeChanges(
  services: ContextServices,
  changes: ChangeList,
  options: OperationOptions | undefined,
): Promise<void> {
  const { session, model } = services;
  const sender = new BatchSender(changes, options, (commands) => concurrencyError(services, commands));
  const { all } = changes;
  const plan = (): readonly Batch[] => {
    const commands = createCommands(all);
    return batchesInModelOrder(commands) ?? lockBeforeCascades(orderIntoBatches(commands, findDependencies(changes)));
  };
  const draws = planDraws(all);
  let batches = draws.length === 0 ? plan() : undefined;
  try {
    if (batches !== undefined && isAtomicAlone(session, batches)) return await sender.send(session, batches);
    await sender.atomically(session, async (executor) => {
      if (batches === undefined) {
        await drawKeys(executor, draws, options);
        batches = plan();
      }
      await sender.send(executor, batches);
    });
  } catch (error) {
    throw nameConstraint(error, model, session.sensitiveLogging);
  }
}

/** One row is written or it is not, unless what comes back is refused afterwards, or a failure spoils a transaction. */
function isAtomicAlone(session: Session, [batch, second]: readonly Batch[]): boolean {
  if (batch === undefined || second !== undefined || session.inTransaction) return false;
  return batch.commands.length === 1 && batch.plan.generated.every(alwaysDecodes);
}

function alwaysDecodes({ property: { converter, valueType, storeType } }: Column): boolean {
  if (converter !== undefined || valueType.isArray || valueType.allowedValues !== undefined) return false;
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
  const { action, change } = commands[0] as Command;
  const { type } = change.entry.layout;
  const properties = type.properties.filter(({ isConcurrencyToken }) => isConcurrencyToken);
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
