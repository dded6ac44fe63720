import { diffModels, hasChanges, type StoredModel, storedModelOf } from '@keelson/migrations';
import { counted, progress } from '../progress';
import { openProject, type Project, type ProjectFlags } from '../project';
import { printWarnings, reviewModel } from '../project/review-model';
import { relativePath } from '../source';
import { UsageError } from '../usage-error';
import { warnOfGaps } from './baseline-gaps';
import { requireLineage } from './branches';
import { migrationSource } from './migration-source';
import { MigrationsFolder, nextId } from './migrations-folder';
import { type AnswerFlags, settleChanges } from './settle-changes';
import { terminal } from './terminal';

export interface AddFlags extends ProjectFlags, AnswerFlags {
  readonly baseline?: boolean;
  readonly empty?: boolean;
}

/** `keelson migrations add`. */
export async function addMigration(name: string, flags: AddFlags): Promise<void> {
  const project = await openProject(flags);
  const folder = new MigrationsFolder(project);
  const id = nextId(name, folder.ids());
  if (flags.baseline && folder.ids().length > 0) {
    throw new UsageError(`A baseline must be the first migration, and ${folder.name} already has ${folder.ids()[0]}.`);
  }
  const { model: before, heads } = requireLineage(folder);

  progress('Reading the model...');
  for (const file of await project.refreshTypes()) progress(`Refreshed ${relativePath('.', file)}.`);
  // An empty migration leaves the model's changes to the next one.
  const after = flags.empty ? await completed(before, project) : await currentModel(project);
  progress(`Comparing ${counted(after.schema.tables.length, 'table')} with the last snapshot...`);
  const online = flags.online ?? project.config.online;
  const diff = await settleChanges(before, after, { ...flags, online }, terminal());
  // A rename that needs no step must still reach a snapshot, or it would be asked about for ever.
  if (!hasChanges(diff) && !flags.empty && !flags.rename) {
    console.log('The model has no changes, so no migration was written. For steps of your own, add --empty.');
    if (before.isPartial && (after.meanings?.length ?? 0) > (before.meanings?.length ?? 0)) {
      progress(
        'note: The newest snapshot is in format 1, which lacks the values of text enums and the types of JSON members, so a change to those would pass unseen. `keelson migrations add NAME --empty` records them.',
      );
    }
    return;
  }

  const file = await folder.add(id, migrationSource(id, diff, flags), { ...after, parents: heads });
  for (const loss of diff.losses) progress(`data loss: ${loss}`);
  for (const warning of diff.warnings) progress(`warning: ${warning}`);
  if (diff.isSlowUnderLock) progress('note: With --online, traffic goes on during most such steps.');
  for (const note of diff.notes) progress(`note: ${note}`);
  if (flags.baseline) await warnOfGaps(after, project, flags);
  console.log(`Wrote ${file} (${counted(diff.up.length, 'step')}). Read it, then run \`keelson database update\`.`);
}

/** In place of a snapshot in format 1, the model, if that has not changed since: it says the same, and more. */
async function completed(before: StoredModel, project: Project): Promise<StoredModel> {
  const current = before.isPartial ? await currentModel(project).catch(() => undefined) : undefined;
  return current && !hasChanges(diffModels(before, current)) ? current : before;
}

/** The model of the project's context, as a snapshot stores it. */
async function currentModel(project: Project): Promise<StoredModel> {
  const { model, warnings, staleBuild } = await reviewModel(project);
  if (staleBuild !== undefined) throw new UsageError(staleBuild);
  printWarnings(warnings);
  return storedModelOf(model);
}
