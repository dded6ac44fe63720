import { HistoryTable, type MigrationStatus, statusOf } from '@keelson/migrations';
import { progress } from '../progress';
import { openProject, type ProjectFlags } from '../project';
import { historyTableOf } from './history-table';
import { MigrationsFolder } from './migrations-folder';
import { historyOf, withDatabaseIfNamed } from './project-database';

export interface ListFlags extends ProjectFlags {
  /** False with `--no-connect`. */
  readonly connect: boolean;
}

const STATES: Readonly<Record<MigrationStatus['state'], string>> = {
  applied: 'applied',
  pending: 'pending',
  applying: 'interrupted while applying',
  reverting: 'interrupted while reverting',
  edited: 'applied, and edited since',
  missing: 'applied, and missing from the folder',
};

/** `keelson migrations list`. */
export async function listMigrations(flags: ListFlags): Promise<void> {
  const project = await openProject(flags);
  const folder = new MigrationsFolder(project);
  const statuses = flags.connect
    ? await withDatabaseIfNamed(project, flags, async (session) => {
        const migrations = await folder.recorded();
        const table = new HistoryTable(migrations, await historyTableOf(project, folder));
        return statusOf(migrations, (await historyOf(session, table)) ?? new Map());
      })
    : undefined;
  const width = Math.max(0, ...(statuses ?? []).map(({ id }) => id.length));
  const lines = statuses?.map(({ id, state }) => `${id.padEnd(width)}  ${STATES[state]}`) ?? folder.ids();
  if (lines.length === 0) progress(`There are no migrations in ${folder.name}.`);
  else console.log(lines.join('\n'));
}
