import type { Session } from '@keelson/postgres';
import { findMigrations } from '../definition/find-migrations';
import type { Migration } from '../definition/migration';
import { countUpTo, recordMigrations } from '../definition/migration-list';
import { MigrationError } from '../migration-error';
import { HISTORY_TABLE, readHistory } from './history';
import { underLock } from './lock';
import { lossesOnRoute, routeTo } from './route';
import { runStretch } from './run-stretch';
import { statusOf } from './status';

/** Options of `db.database.migrate()`. */
export interface MigrateOptions {
  /** What the migrations folder's index exports. Without it, the context's `migrations`; without those, the folder is looked for. */
  readonly migrations?: readonly Migration[];
  /** The id or name of the migration to end at, or `'0'` to revert them all. Without it, the newest. */
  readonly target?: string;
  /** Agrees to reverting migrations whose `down` drops tables, columns, sequences or rows. */
  readonly allowDataLoss?: boolean;
  /** Stops the wait for another process, or cancels the running migration. */
  readonly signal?: AbortSignal;
}

/** What one call of `migrate()` did, as migration ids in the order in which they ran. */
export interface MigrateResult {
  readonly applied: readonly string[];
  readonly reverted: readonly string[];
  /** Applied to the database but not among the given migrations, as when an older release starts after a newer one. */
  readonly missing: readonly string[];
}

export type MigrateEvent =
  | { readonly kind: 'waiting' }
  | { readonly kind: 'applying' | 'reverting' | 'adopted' | 'missing'; readonly id: string };

/** Brings the database to the target. Each turn takes the lock and reads the history anew, so processes may share the work. */
export async function migrate(
  session: Session,
  options: MigrateOptions,
  report: (event: MigrateEvent) => void = warnOfMissing,
): Promise<MigrateResult> {
  const { target, signal } = options;
  if (session.inTransaction) {
    throw new MigrationError('migrate() gives each migration its own transaction. Call it outside db.transaction().');
  }
  const migrations = recordMigrations(options.migrations ?? (await findMigrations()));
  if (target !== undefined)
    countUpTo(
      migrations.map(({ id }) => id),
      target,
    );
  await session.createDatabase();

  const result = { applied: [] as string[], reverted: [] as string[], missing: [] as string[] };
  let current: string | undefined;
  for (;;) {
    const turn = await underLock(
      session,
      async (locked) => {
        const history = await readHistory(locked);
        result.missing = statusOf(migrations, history).flatMap(({ id, state }) => (state === 'missing' ? id : []));
        const route = routeTo(migrations, history, target);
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
            `Migration ${id} has just run, and the history says that it has not. Either a migration changes ${HISTORY_TABLE}, or another process is migrating to another target.`,
          );
        }
        if (current !== id) report({ kind: leg.direction === 'up' ? 'applying' : 'reverting', id });
        current = id;
        return { id, outcome: await runStretch(session, locked, leg, signal) };
      },
      { signal, onWait: () => report({ kind: 'waiting' }) },
    );
    if (turn === undefined) break;
    if (turn.outcome === 'adopted') report({ kind: 'adopted', id: turn.id });
    if (turn.outcome !== 'unfinished') result[turn.outcome === 'reverted' ? 'reverted' : 'applied'].push(turn.id);
  }
  for (const id of result.missing) report({ kind: 'missing', id });
  return result;
}

function warnOfMissing(event: MigrateEvent): void {
  if (event.kind !== 'missing') return;
  process.emitWarning(`Migration ${event.id} is applied to the database, but is not among this program's migrations.`, {
    code: 'KEELSON_MISSING_MIGRATION',
  });
}
