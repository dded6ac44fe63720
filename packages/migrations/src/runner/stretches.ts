import { guardedSql } from '../guards/guarded-sql';
import type { HistoryTable } from '../history/history-table';
import { checksumOf } from '../operations/checksum';
import { type Operation, standsAlone } from '../operations/operation';
import { topLevelStatements } from '../sql/sql-text';
import type { Leg } from './route';

/** Steps that succeed or fail together: all those of most migrations, or one that must stand alone. */
export interface Stretch {
  readonly steps: readonly Operation[];
  /** What each step runs in a transaction. */
  readonly statements: readonly (readonly string[])[];
  /** The statement that then runs outside one. */
  readonly outside?: string;
  /** How many steps of the migration come before. */
  readonly start: number;
  readonly isLast: boolean;
  /** Records in the history that the stretch is done. */
  readonly historySql: string;
}

/** Whether the step waits only for locks that keep no reader or writer waiting behind it. */
export function isConcurrent(step: Operation): boolean {
  if (step.kind === 'sql') return /\bconcurrently\b/i.test(topLevelStatements(step.sql).join());
  return 'concurrently' in step && step.concurrently === true;
}

/** A lone query is a transaction wherever it runs. Given one of Keelson's, it is held to the same settings as the rest. */
function isOutside(step: Operation): boolean {
  if (!standsAlone(step) || step.kind === 'validateConstraint') return false;
  return (
    step.kind !== 'sql' || !/^(?:select|insert|update|delete|merge|with)\b/i.test(topLevelStatements(step.sql).join())
  );
}

/** The stretch that comes next in a leg. */
export function nextStretch({ migration, direction, stepsDone: start }: Leg, history: HistoryTable): Stretch {
  const all = migration.steps(direction);
  const alone = all.findIndex((step, index) => index >= start && standsAlone(step));
  const end = alone === -1 ? all.length : Math.max(alone, start + 1);
  const isLast = end === all.length;

  const { id, checksum } = migration;
  const finished = direction === 'up' ? history.writeSql({ id, checksum, state: 'applied' }) : history.deleteSql(id);
  const historySql = isLast
    ? finished
    : history.writeSql(
        direction === 'up'
          ? { id, checksum: checksumOf(all.slice(0, end)), state: 'applying', stepsDone: end }
          : { id, checksum, state: 'reverting', stepsDone: end },
      );

  const steps = all.slice(start, end);
  const guarded = guardedSql(all, start, end, migration.discards);
  const statements = guarded.steps.map((own) => [...own]);
  const outside = steps.some(isOutside) ? statements[0]?.pop() : undefined;
  statements.at(-1)?.push(...guarded.closing);
  return { steps, statements, outside, start, isLast, historySql };
}
