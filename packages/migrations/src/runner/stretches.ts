import { checksumOf } from '../operations/checksum';
import { isOutsideTransaction, type Operation } from '../operations/operation';
import { deleteHistorySql, writeHistorySql } from './history';
import type { Leg } from './route';

/** Steps that succeed or fail together: all those of most migrations, or one that runs outside a transaction. */
export interface Stretch {
  readonly steps: readonly Operation[];
  /** How many steps of the migration come before. */
  readonly start: number;
  readonly isOutside: boolean;
  readonly isLast: boolean;
  /** Records in the history that the stretch is done. */
  readonly historySql: string;
}

/** The stretch that comes next in a leg. */
export function nextStretch({ migration, direction, stepsDone: start }: Leg): Stretch {
  const all = migration.steps(direction);
  const outside = all.findIndex((step, index) => index >= start && isOutsideTransaction(step));
  const end = outside === -1 ? all.length : Math.max(outside, start + 1);
  const isLast = end === all.length;

  const { id, checksum } = migration;
  const finished = direction === 'up' ? writeHistorySql({ id, checksum, state: 'applied' }) : deleteHistorySql(id);
  const historySql = isLast
    ? finished
    : writeHistorySql(
        direction === 'up'
          ? { id, checksum: checksumOf(all.slice(0, end)), state: 'applying', stepsDone: end }
          : { id, checksum, state: 'reverting', stepsDone: end },
      );
  return { steps: all.slice(start, end), start, isOutside: outside === start, isLast, historySql };
}
