import type { Executor, Session } from '@keelson/postgres';
import type { QualifiedName } from '@keelson/schema';
import { findMigrations } from '../definition/find-migrations';
import type { Migration } from '../definition/migration';
import { countUpTo, recordMigrations } from '../definition/migration-list';
import { HistoryTable } from '../history/history-table';
import { statusOf } from '../history/status';
import { MigrationError } from '../migration-error';
import { describeEvent, type Report, warnOfTrouble } from './events';
import { underLock } from './lock';
import { type LockWaitOptions, LockWaits } from './lock-waits';
import { missingSchemaOf } from './missing-schema';
import { lossesOnRoute, routeTo } from './route';
import type { Run } from './run';
import { type Outcome, runStretch } from './run-stretch';

/** Options of `db.database.migrate()`. */
export interface MigrateOptions extends LockWaitOptions {
  /** What the migrations folder's index exports. Without it, the context's `migrations`; without those, the folder is looked for. */
  readonly migrations?: readonly Migration[];
  /** The id or name of the migration to end at, or `'0'` to revert them all. Without it, the newest. */
  readonly target?: string;
  /** Agrees to reverting migrations whose `down` drops tables, columns, sequences or rows. */
  readonly allowDataLoss?: boolean;
  /**
   * Takes a line for each migration, long step and wait. Without it, waits and missing migrations are process warnings.
   *
   * @example
   * await db.database.migrate({ onProgress: console.log, maxLockWait: 60_000 });
   */
  readonly onProgress?: (message: string) => void;
}

/** What one call of `migrate()` did, as migration ids in the order in which they ran. */
export interface MigrateResult {
  readonly applied: readonly string[];
  readonly reverted: readonly string[];
  /** Applied to the database but not among the given migrations, as when an older release starts after a newer one. */
  readonly missing: readonly string[];
}

/** Brings the database to the target. Each turn takes the lock and reads the history anew, so processes may share the work. */
export async function migrate(
  session: Session,
  options: MigrateOptions & { readonly historyTable?: QualifiedName },
  report: Report = reportFor(options),
): Promise<MigrateResult> {
  const { target, signal } = options;
  if (session.inTransaction) {
    throw new MigrationError('migrate() gives each migration its own transaction. Call it outside db.transaction().');
  }
  const migrations = recordMigrations(options.migrations ?? (await findMigrations()));
  const ids = migrations.map(({ id }) => id);
  if (target !== undefined) countUpTo(ids, target);
  const waits = new LockWaits(session, options, report);
  const table = new HistoryTable(migrations, options.historyTable);
  const run: Run = { session, history: table, waits, report, options: { signal, timeout: 0 }, fills: new Map() };
  await session.createDatabase();
  const missingSchema = await missingSchemaOf(session, migrations);
  if (missingSchema) report(missingSchema);

  const result = { applied: [] as string[], reverted: [] as string[], missing: [] as string[] };
  let current: string | undefined;
  const takeTurn = async (locked: Executor): Promise<{ id: string; outcome: Outcome } | undefined> => {
    const history = await table.read(locked);
    result.missing = statusOf(migrations, history).flatMap(({ id, state }) => (state === 'missing' ? id : []));
    const route = routeTo(migrations, history, table, target);
    const losses = lossesOnRoute(route);
    if (losses.length > 0 && options.allowDataLoss !== true) {
      throw new MigrationError(
        `Going back to ${target} loses data:\n  ${losses.join('\n  ')}\nPass allowDataLoss: true if that is meant.`,
      );
    }
    const [leg] = route;
    if (leg === undefined) return undefined;
    const { id } = leg.migration;
    if (result[leg.direction === 'up' ? 'applied' : 'reverted'].includes(id)) {
      throw new MigrationError(
        `Migration ${id} has just run, and the history says that it has not. Either a migration changes ${table.sql}, or another process is migrating to another target.`,
      );
    }
    if (current !== id) report({ kind: leg.direction === 'up' ? 'applying' : 'reverting', id });
    current = id;
    return { id, outcome: await runStretch(run, locked, leg) };
  };
  const onWait = (pause: number, isFirst: boolean): void => {
    if (isFirst) report({ kind: 'waiting' });
    if (options.maxLockWait === undefined || waits.spend(pause)) return;
    throw waits.exceeded(
      { place: 'the lock for migrating', outcome: 'No step was begun.' },
      'Another process is migrating.',
    );
  };

  for (;;) {
    const turn = await waits.retrying(() => underLock(session, takeTurn, { signal, onWait }));
    if (turn === undefined) break;
    if (turn.outcome === 'adopted') report({ kind: 'adopted', id: turn.id });
    if (turn.outcome !== 'unfinished') result[turn.outcome === 'reverted' ? 'reverted' : 'applied'].push(turn.id);
  }
  for (const id of result.missing) report({ kind: 'missing', id });
  return result;
}

function reportFor({ onProgress }: MigrateOptions): Report {
  if (onProgress === undefined) return warnOfTrouble();
  if (typeof onProgress !== 'function') throw new MigrationError('onProgress must be a function, such as console.log.');
  return (event) => onProgress(describeEvent(event));
}
