import { MigrationError } from '@keelson/migrations';
import type { Model } from '@keelson/model';
import type { DbContext } from '@keelson/orm';
import { nameKey, type QualifiedName, quoteName } from '@keelson/schema';
import type { Project } from '../project';
import { UsageError } from '../usage-error';
import type { MigrationsFolder } from './migrations-folder';

/**
 * Where the project's history is; `undefined` for the default. The model says so, and the snapshots stand in where
 * there is no context, or one that does not load: migrations must stay usable while the model is being changed.
 */
export async function historyTableOf(
  project: Project,
  folder: MigrationsFolder,
  except?: string,
): Promise<QualifiedName | undefined> {
  const recorded = recordedTable(folder, except);
  const model = await modelOf(project).catch(() => undefined);
  const declared = model ? model.migrationsHistoryTable : recorded;
  if (recorded === undefined || (declared && nameKey(declared) === nameKey(recorded))) return declared;
  throw new UsageError(
    `The migrations in ${folder.name} are recorded in ${quoteName(recorded)}, but the context has its history in ${declared ? quoteName(declared) : 'the default table'}. ` +
      'If they belong to another context, give it with --context. If the history is to move, rename the table in each database, and run `keelson migrations add`.',
  );
}

/** A damaged snapshot is for the commands that compare snapshots to report. */
function recordedTable(folder: MigrationsFolder, except: string | undefined): QualifiedName | undefined {
  try {
    return [...folder.snapshots(except).values()].at(-1)?.historyTable;
  } catch (error) {
    if (error instanceof MigrationError) return undefined;
    throw error;
  }
}

/** What the user's modules print as they load goes to stderr, since stdout may be a script on its way to psql. */
async function modelOf(project: Project): Promise<Model> {
  const { write } = process.stdout;
  process.stdout.write = process.stderr.write.bind(process.stderr);
  let context: DbContext | undefined;
  try {
    context = await project.loadContext();
    return context.model;
  } finally {
    process.stdout.write = write;
    await context?.dispose();
  }
}
