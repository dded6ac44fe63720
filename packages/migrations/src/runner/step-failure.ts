import { DatabaseError } from '@keelson/postgres';
import { MigrationError } from '../migration-error';
import { describeOperation, type Operation } from '../operations/operation';
import { Blocked, isLockFailure } from './lock-waits';
import type { Leg } from './route';
import type { Stretch } from './stretches';

/** Such as `step 2 of up (addColumn boats.draft)`. */
export function placeOf(leg: Leg, stretch: Stretch, index: number): string {
  return `step ${stretch.start + index + 1} of ${leg.direction} (${describeOperation(stretch.steps[index] as Operation)})`;
}

/** What is left of a migration that fails in this stretch. */
export function outcomeOf({ start, outside }: Stretch): string {
  return start === 0 && outside === undefined
    ? 'It was rolled back whole.'
    : `What came before step ${start + 1} stays done, and the next run goes on from there.`;
}

/** Runs a part of a step. Its failure says which step that was, what is left of the migration, and what to do. */
export async function asStep<T>(leg: Leg, stretch: Stretch, index: number, work: () => Promise<T>): Promise<T> {
  const started = performance.now();
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    const [step, place] = [stretch.steps[index] as Operation, placeOf(leg, stretch, index)];
    if (isLockFailure(error)) {
      throw new Blocked(`${leg.migration.id}, ${place}`, outcomeOf(stretch), step, performance.now() - started, error);
    }
    const lines = [`Migration ${leg.migration.id} failed at ${place}: ${error.message}`, outcomeOf(stretch)];
    throw new MigrationError([...lines, remedyFor(step, error) ?? []].flat().join('\n'), { cause: error });
  }
}

function remedyFor(step: Operation, { sqlState = '', message }: DatabaseError): string | undefined {
  if (sqlState === '23502' && (step.kind === 'setNotNull' || step.kind === 'addColumn')) {
    return "Existing rows need a value, and none is invented. Give that step `fill: '…'` or `fillSql: '…'` in the migration's file.";
  }
  if (sqlState.startsWith('23') && (step.kind === 'validateConstraint' || step.kind === 'createIndex')) {
    return 'Mend the rows that break it, and run the migration again.';
  }
  if (sqlState.startsWith('22') && step.kind === 'alterColumnType') {
    return "Mend those rows first, or give that step `using: '…'`, with SQL that converts them as you want.";
  }
  if (sqlState === '42501' && /row-level security/.test(message)) {
    return 'Policies hide rows from this role, and a migration must see them all. Migrate as a role with BYPASSRLS, or lift `force row level security` from the table meanwhile.';
  }
  if (sqlState === '2BP01' || (sqlState === '0A000' && / depends on /.test(message))) {
    return "Drop what is in the way before that step, and make it again after it, with m.sql('…') in the migration's file or by hand.";
  }
  if (/partitioned/.test(message) && ('concurrently' in step || 'notValid' in step || 'usingIndex' in step)) {
    return 'Postgres cannot do this online on a partitioned table. Do it on each partition by hand, then take the step in its plain form, which uses what is there.';
  }
  if (sqlState === '42P07' && step.kind === 'createTable') {
    return 'If this database was built without migrations, `baseline: true` in the first one lets it be adopted as it is.';
  }
  if (sqlState === '55P04')
    return 'A label from addEnumLabel can be used only once it is committed. Use it in the next migration.';
  if (sqlState === '25001') return 'Pass { transaction: false } to that step.';
  return undefined;
}
