import { nameKey } from '@keelson/schema';
import { isSame } from '../operations/checksum';
import { type Operation, tableOf } from '../operations/operation';
import type { ModelMatch } from './match-models';

/** An option that a step leaves out is not managed, so one that the model has stopped asking for is spelled out as gone. */
export function withdrawnOptions(steps: readonly Operation[], { tables }: ModelMatch): Operation[] {
  const olds = new Map(tables.pairs.map(({ from, to, columns }) => [nameKey(to), { from, columns }]));
  return steps.map((step) => {
    if (step.kind !== 'addForeignKey' && step.kind !== 'addUniqueConstraint') return step;
    const pair = olds.get(nameKey(tableOf(step)));
    const table = pair?.from;
    const renamed = (name: string) => pair?.columns.pairs.find(({ from }) => from.name === name)?.to.name;
    const keys = (step.kind === 'addForeignKey' ? table?.foreignKeys : table?.uniqueConstraints) ?? [];
    const old =
      keys.find(({ name }) => name === step.name) ??
      keys.find(({ columns }) => isSame(columns.map(renamed), step.columns));
    return {
      ...step,
      ...(old &&
      'nullsNotDistinct' in old &&
      old.nullsNotDistinct &&
      !('nullsNotDistinct' in step && step.nullsNotDistinct)
        ? { nullsNotDistinct: false }
        : {}),
      ...(old?.deferrable && !step.deferrable && { deferrable: false as const }),
      ...(old && 'onUpdate' in old && old.onUpdate && !('onUpdate' in step && step.onUpdate)
        ? { onUpdate: 'no action' as const }
        : {}),
    };
  });
}
