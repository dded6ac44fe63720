import { describeEvent, HistoryTable, lossesOnRoute, migrate, recordMigrations, routeTo } from '@keelson/migrations';
import { counted, progress } from '../progress';
import { openProject, type ProjectFlags } from '../project';
import { UsageError } from '../usage-error';
import { requireLineage } from './branches';
import { historyTableOf } from './history-table';
import { MigrationsFolder } from './migrations-folder';
import { historyOf, withDatabase } from './project-database';
import { confirm, listed, terminal } from './terminal';

export interface UpdateFlags extends ProjectFlags {
  readonly allowDataLoss?: boolean;
  readonly lockTimeout?: number;
  readonly maxLockWait?: number;
}

/** `keelson database update`. */
export async function updateDatabase(target: string | undefined, flags: UpdateFlags): Promise<void> {
  const project = await openProject(flags);
  const folder = new MigrationsFolder(project);
  folder.requireIds();
  // Going back must stay possible, since that is how a conflict is mended.
  if (target === undefined) requireLineage(folder);
  const migrations = await folder.migrations();

  await withDatabase(project, flags, async (session) => {
    const [recorded, historyTable] = [recordMigrations(migrations), await historyTableOf(project, folder)];
    const table = new HistoryTable(recorded, historyTable);
    const history = await historyOf(session, table);
    const losses = lossesOnRoute(routeTo(recorded, history ?? new Map(), table, target));
    if (history === undefined) progress(`${session.describe()} does not exist. Creating that database...`);
    if (losses.length > 0) await agreeTo(listed(`Going back loses data in ${session.describe()}:`, losses), flags);

    const { lockTimeout, maxLockWait } = flags;
    const options = { migrations, target, historyTable, lockTimeout, maxLockWait, allowDataLoss: losses.length > 0 };
    const { applied, reverted } = await migrate(session, options, (event) => progress(describeEvent(event)));
    const done = [
      ...(reverted.length > 0 ? [`Reverted ${counted(reverted.length, 'migration')}.`] : []),
      ...(applied.length > 0 ? [`Applied ${counted(applied.length, 'migration')}.`] : []),
    ];
    console.log(
      [...done, `${session.describe()} is ${target === undefined ? 'up to date' : `at ${target}`}.`].join(' '),
    );
  });
}

async function agreeTo(losses: string, { allowDataLoss }: UpdateFlags): Promise<void> {
  const ask = terminal();
  if (!allowDataLoss && !ask)
    throw new UsageError(`${losses}\nNothing was changed. If that is meant, add --allow-data-loss.`);
  progress(losses);
  if (!allowDataLoss && ask) await confirm(ask, 'Go on?');
}
