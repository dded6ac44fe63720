import {
  describeOperation,
  diffModels,
  hasChanges,
  lineageOf,
  type ModelDiff,
  storedModelOf,
} from '@keelson/migrations';
import { inspect, type Model } from '@keelson/model';
import { excludedConstraintsOf, excludedTablesOf } from '@keelson/schema';
import type { Command } from 'commander';
import { conflictReport } from '../migrations/branches';
import { checkDatabase } from '../migrations/check-database';
import { MigrationsFolder } from '../migrations/migrations-folder';
import { withDatabaseIfNamed } from '../migrations/project-database';
import { listed } from '../migrations/terminal';
import { counted, progress } from '../progress';
import { addProjectOptions, openProject, type ProjectFlags } from '../project';
import { printWarnings, reviewModel } from '../project/review-model';
import { relativePath } from '../source';

interface CheckFlags extends ProjectFlags {
  /** False with `--no-connect`. */
  readonly connect: boolean;
  readonly ignoreUnmapped?: boolean;
  readonly strict?: boolean;
}

const MOST_SHOWN = 20;

/** Adds `keelson check`. */
export function registerCheck(program: Command): void {
  const command = program
    .command('check')
    .description('for CI: fail on stale types, changes with no migration, conflicting branches, or a drifted database')
    .option('--strict', "fail on the model's warnings too (default: strict in the config)")
    .option('--no-connect', 'leave the database out, even if one is named')
    .option('--ignore-unmapped', 'tables, sequences and enums that the model does not map are no drift');
  addProjectOptions(command, ['connection', 'dir']).action(async (flags: CheckFlags) => {
    let isSound = true;
    // Each is printed as it is found, since a later step may throw.
    for await (const problem of problemsOf(flags)) {
      progress(`error: ${problem}`);
      isSound = false;
    }
    if (isSound) console.log('All checks passed.');
    else process.exitCode = 1;
  });
}

async function* problemsOf(flags: CheckFlags): AsyncIterable<string> {
  const project = await openProject(flags);
  const folder = new MigrationsFolder(project);
  progress('Reading the model...');
  const stale = await project.staleTypes();
  for (const file of stale) yield `${relativePath('.', file)} is out of date. Run \`keelson reflect\`.`;

  const [migrations, snapshots] = [await folder.recorded(), folder.snapshots()];
  const lineage = lineageOf(snapshots);
  const conflicts = conflictReport(lineage);
  if (conflicts !== undefined) yield conflicts;
  else if (!(await folder.isIndexCurrent())) {
    yield `${folder.name}/index.ts does not list exactly the folder's migrations. Run \`keelson migrations merge\`.`;
  }
  // What follows would be judged by a model that is known to be wrong.
  if (stale.length > 0 || conflicts !== undefined) return;

  const reviewed = await reviewModel(project);
  printWarnings(reviewed.warnings);
  noteClassNames(reviewed.model);
  if ((flags.strict ?? project.config.strict) && reviewed.warnings.length > 0) {
    yield `The model has ${counted(reviewed.warnings.length, 'warning')}, and the check is strict. Mend each, or list its code under ignoreWarnings in the config.`;
  }
  if (reviewed.staleBuild !== undefined) return yield reviewed.staleBuild;

  const [model, excludedTables] = [storedModelOf(reviewed.model), excludedTablesOf(reviewed.model)];
  const diff = diffModels(lineage.model, model);
  if (migrations.length > 0 && hasChanges(diff)) yield changesReport(diff);

  const live = flags.connect
    ? await withDatabaseIfNamed(project, flags, (session) =>
        checkDatabase(session, {
          migrations,
          snapshots,
          model,
          drift: {
            excludedTables,
            ignoredNames: excludedConstraintsOf(reviewed.model),
            ignoreUnmapped: flags.ignoreUnmapped,
          },
        }),
      )
    : undefined;
  // A project that only maps an existing database needs no migrations, and is held to that database.
  if (migrations.length === 0 && live?.length !== 0 && hasChanges(diff)) yield changesReport(diff);
  if (live === undefined) progress('note: No database was compared.');
  yield* live ?? [];
}

function noteClassNames(model: Model): void {
  const names = [...(inspect(model)?.namesFromClasses() ?? [])].map(([name, uses]) => `${name}: ${uses.join(', ')}`);
  const heading =
    "These follow from the names of classes, which a bundler may change. If you bundle, give each class its @Entity('Name').";
  if (names.length > 0) progress(`note: ${listed(heading, names)}`);
}

function changesReport({ up, losses, notes }: ModelDiff): string {
  const changes = up.length > 0 ? up.map(describeOperation) : [...losses, ...notes];
  const more = changes.length > MOST_SHOWN ? [`and ${changes.length - MOST_SHOWN} more`] : [];
  const heading = 'The model has changes with no migration. Run `keelson migrations add NAME`.';
  return listed(heading, [...changes.slice(0, MOST_SHOWN), ...more]);
}
