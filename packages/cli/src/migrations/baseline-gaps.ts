import type { StoredModel } from '@keelson/migrations';
import { KeelsonError } from '@keelson/model';
import { readObjects, undeclaredNeeds } from '@keelson/schema';
import { progress } from '../progress';
import type { Project, ProjectFlags } from '../project';
import { withDatabaseIfNamed } from './project-database';
import { listed } from './terminal';

/** Warns where a baseline could not build an empty database. The adopted one, if it is named, tells what the model leans on. */
export async function warnOfGaps({ schema }: StoredModel, project: Project, flags: ProjectFlags): Promise<void> {
  const live = await withDatabaseIfNamed(project, flags, readObjects).catch((error: unknown) => {
    if (!(error instanceof KeelsonError)) throw error;
    progress(`note: ${error.message}`);
  });
  const gaps = undeclaredNeeds(schema, live ?? undefined);
  if (gaps.length > 0) {
    const heading =
      'This baseline cannot build an empty database, since the model does not declare all that it needs. Declare these, or create them with m.sql at its start:';
    progress(`warning: ${listed(heading, gaps)}`);
  }
  if (!live) {
    progress(
      'note: No database was read, so a function that the model calls and does not declare would pass unseen. Try the baseline on an empty database.',
    );
  }
}
