import type { TableMetadata } from '@keelson/model';
import { Command } from '../changes/command';
import { planOf, WritePlans } from '../statements/write-plan';
import type { Batch } from './batching';
import { tablesReachedBy } from './cascade-reach';

/**
 * One delete of a save may, through rows that are not tracked, cascade to the row of a later one, which would then take
 * that for a conflict. Such rows are locked and checked before the first delete instead.
 */
export function lockBeforeCascades(batches: readonly Batch[]): readonly Batch[] {
  const reachedBy = new Map<TableMetadata, number>();
  const locks = new Map<number, Batch[]>();
  const plans = new WritePlans();
  const guarded = batches.map((batch, at) => {
    const { action, table } = batch.plan;
    const first = action === 'delete' ? reachedBy.get(table) : undefined;
    if (action === 'delete' || action === 'purge') {
      for (const reached of tablesReachedBy(batch.commands[0] as Command))
        if (!reachedBy.has(reached)) reachedBy.set(reached, at);
    }
    if (first === undefined) return batch;
    const commands = batch.commands.map((command) => {
      const lock = Object.assign(new Command(command.change, 'lock', command.part, []), {
        checksTokens: command.checksTokens,
      });
      Object.assign(command, { checksTokens: false, mayBeGone: true });
      return lock;
    });
    locks.set(first, [...(locks.get(first) ?? []), { plan: plans.of(commands[0] as Command), commands }]);
    return { plan: planOf(batch.commands[0] as Command), commands: batch.commands };
  });
  return locks.size === 0 ? batches : guarded.flatMap((batch, at) => [...(locks.get(at) ?? []), batch]);
}
