import { nameKey } from '@keelson/schema';
import { isSame } from '../operations/checksum';
import { type Operation, tableOf } from '../operations/operation';
import type { ModelMatch } from './match-models';

/** An option that a step leaves out is not managed, so one that the model has stopped asking for is spelled out as gone. */
export function withdrawnOptions(steps: readonly Operation[], { tables }: ModelMatch): Operation[] {
  const olds = new Map(tables.pairs.map(({ from, to }) => [nameKey(to), from]));
  return steps.map((step) => {
    if (step.kind !== 'addForeignKey' && step.kind !== 'addUniqueConstraint') return step;
    const table = olds.get(nameKey(tableOf(step)));
    const keys = (step.kind === 'addForeignKey' ? table?.foreignKeys : table?.uniqueConstraints) ?? [];
    const old =
      keys.find(({ name }) => name === step.name) ?? keys.find(({ columns }) => isSame(columns, step.columns));
    return {
      ...step,
      ...(old?.deferrable && !step.deferrable && { deferrable: false as const }),
      ...(old && 'onUpdate' in old && old.onUpdate && !('onUpdate' in step && step.onUpdate)
        ? { onUpdate: 'no action' as const }
        : {}),
    };
  });
}
