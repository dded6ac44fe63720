import type { Direction } from '../definition/migration';
import { countUpTo } from '../definition/migration-list';
import type { RecordedMigration } from '../definition/recorded-migration';
import type { History, HistoryTable } from '../history/history-table';
import { historyProblems } from '../history/status';
import { MigrationError } from '../migration-error';
import { lossesOf } from '../operations/risks';

/** One migration to apply or revert. */
export interface Leg {
  readonly migration: RecordedMigration;
  readonly direction: Direction;
  /** The steps that an interrupted run has already taken. */
  readonly stepsDone: number;
}

/** What is left to do: revert all that comes after `target`, newest first, then apply all that is pending up to it. */
export function routeTo(
  migrations: readonly RecordedMigration[],
  history: History,
  table: HistoryTable,
  target: string | undefined,
): Leg[] {
  const problems = historyProblems(migrations, history, table);
  if (problems.length > 0) throw new MigrationError(problems.join('\n'));

  const ids = migrations.map(({ id }) => id);
  const count = target === undefined ? ids.length : countUpTo(ids, target);
  const missing = [...history.keys()].find((id) => id > (ids[count - 1] ?? '') && !ids.includes(id));
  if (target !== undefined && missing !== undefined) {
    throw new MigrationError(
      `Migration ${missing} is applied and comes after the target, but is not among the migrations, so it cannot be reverted. Restore its file, or revert it from the branch that has it.`,
    );
  }

  const leg = (migration: RecordedMigration, direction: Direction): Leg => {
    const row = history.get(migration.id);
    if (row?.state === (direction === 'up' ? 'reverting' : 'applying')) {
      const remedy = direction === 'up' ? 'Finish reverting it, by giving an earlier target' : 'Finish applying it';
      throw new MigrationError(`Migration ${migration.id} was interrupted while ${row.state}. ${remedy}, first.`);
    }
    return { migration, direction, stepsDone: row?.stepsDone ?? 0 };
  };
  const surplus = migrations.slice(count).filter(({ id }) => history.has(id));
  const pending = migrations.slice(0, count).filter(({ id }) => history.get(id)?.state !== 'applied');
  return [...surplus.reverse().map((each) => leg(each, 'down')), ...pending.map((each) => leg(each, 'up'))];
}

/** What reverting would destroy. The losses of `up` were agreed to when the migration was written. */
export function lossesOnRoute(route: readonly Leg[]): string[] {
  return route
    .filter(({ direction }) => direction === 'down')
    .flatMap(({ migration, stepsDone }) =>
      lossesOf(migration.steps('down').slice(stepsDone)).map((loss) => `${migration.id}: ${loss}`),
    );
}
