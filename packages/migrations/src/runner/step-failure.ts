import { DatabaseError } from '@keelson/postgres';
import { MigrationError } from '../migration-error';
import { describeOperation, type Operation } from '../operations/operation';
import type { Leg } from './route';
import type { Stretch } from './stretches';

/** Says which step failed, what is left of the migration, and what to do. Other errors pass unchanged. */
export function stepFailure(error: unknown, leg: Leg, stretch: Stretch, index: number): unknown {
  if (!(error instanceof DatabaseError)) return error;
  const step = stretch.steps[index] as Operation;
  const place = `step ${stretch.start + index + 1} of ${leg.direction} (${describeOperation(step)})`;
  const outcome =
    stretch.start === 0 && !stretch.isOutside
      ? 'It was rolled back whole.'
      : `What came before step ${stretch.start + 1} stays done, and the next run goes on from there.`;
  const lines = [`Migration ${leg.migration.id} failed at ${place}: ${error.message}`, outcome];
  const remedy = remedyFor(step, error.sqlState ?? '');
  return new MigrationError([...lines, ...(remedy ? [remedy] : [])].join('\n'), { cause: error });
}

function remedyFor(step: Operation, sqlState: string): string | undefined {
  if (sqlState === '23502' && (step.kind === 'setNotNull' || step.kind === 'addColumn')) {
    return "Existing rows need a value, and none is invented. Give that step `fill: '…'` or `fillSql: '…'` in the migration's file.";
  }
  if (sqlState.startsWith('22') && step.kind === 'alterColumnType') {
    return "Mend those rows first, or give that step `using: '…'`, with SQL that converts them as you want.";
  }
  if (sqlState === '42P07' && step.kind === 'createTable') {
    return 'If this database was built without migrations, `baseline: true` in the first one lets it be adopted as it is.';
  }
  if (sqlState === '55P04')
    return 'A label from addEnumLabel can be used only once it is committed. Use it in the next migration.';
  if (sqlState === '25001') return 'Pass { transaction: false } to that step.';
  return undefined;
}
