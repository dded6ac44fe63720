import { countUpTo, HistoryTable } from '@keelson/migrations';
import { ConnectionError } from '@keelson/postgres';
import { progress } from '../progress';
import { openProject, type Project, type ProjectFlags } from '../project';
import { UsageError } from '../usage-error';
import { historyTableOf } from './history-table';
import { MigrationsFolder } from './migrations-folder';
import { historyOf, withDatabaseIfNamed } from './project-database';

export interface RemoveFlags extends ProjectFlags {
  readonly force?: boolean;
}

/** `keelson migrations remove`. It needs no migration to load, so that a broken one can be removed. */
export async function removeMigration(name: string | undefined, flags: RemoveFlags): Promise<void> {
  const project = await openProject(flags);
  const folder = new MigrationsFolder(project);
  const ids = folder.requireIds();
  const position = (name === undefined ? ids.length : countUpTo(ids, name)) - 1;
  const id = ids[position];
  if (id === undefined) throw new UsageError(`There is no migration '${name}'.`);
  const [follower] = [...folder.snapshots(id)].find(([, { parents }]) => parents.includes(id)) ?? [];
  if (follower !== undefined) throw new UsageError(`Migration ${follower} builds on ${id}. Remove that one first.`);

  if (flags.force) progress(`warning: If a database has ${id}, its changes stay there.`);
  else await refuseIfApplied(id, ids[position - 1] ?? '0', project, flags);
  await folder.remove(id);
  console.log(`Removed ${id}.`);
}

async function refuseIfApplied(id: string, previous: string, project: Project, flags: ProjectFlags): Promise<void> {
  const checked = await withDatabaseIfNamed(project, flags, async (session) => {
    const folder = new MigrationsFolder(project);
    const known = await folder.recorded().catch(() => folder.ids().map((each) => ({ id: each, steps: () => [] })));
    const table = new HistoryTable(known, await historyTableOf(project, folder, id));
    const history = await historyOf(session, table).catch((error: unknown) => {
      if (!(error instanceof ConnectionError)) throw error;
      throw new UsageError(`${error.message}\nSo ${id} may be applied. To remove it all the same, add --force.`);
    });
    return { isApplied: history?.has(id), database: session.describe() };
  });
  if (checked === undefined) progress(`warning: No database is named, so nobody checked whether ${id} is applied.`);
  if (checked?.isApplied) {
    throw new UsageError(
      `Migration ${id} is applied to ${checked.database}. Revert it first with \`keelson database update ${previous}\`, or add --force to remove only its files.`,
    );
  }
}
