import type { Command } from 'commander';
import { parseDuration } from '../migrations/duration';
import { withDatabase } from '../migrations/project-database';
import { confirm, terminal } from '../migrations/terminal';
import { updateDatabase } from '../migrations/update-database';
import { addProjectOptions, openProject, type ProjectFlags } from '../project';
import { UsageError } from '../usage-error';

/** Adds `keelson database update` and `drop`. */
export function registerDatabase(program: Command): void {
  const database = program.command('database').description('migrate or drop the database');

  const update = database
    .command('update')
    .description('apply the pending migrations, or go forward or back to one; creates the database if it is missing')
    .argument('[target]', 'the id or name of the migration to end at, or 0 to revert them all (default: the newest)')
    .option('--allow-data-loss', 'go back even where that drops tables, columns or rows')
    .option(
      '--lock-timeout <time>',
      'how long a step waits for a lock before it steps back and retries (default: 1s)',
      parseDuration,
    )
    .option(
      '--max-lock-wait <time>',
      'give up once all the waits add up to this, such as 5m (default: never)',
      parseDuration,
    );
  addProjectOptions(update, ['connection', 'dir']).action(updateDatabase);

  const drop = database
    .command('drop')
    .description('drop the database with all that it holds, after asking')
    .option('-f, --force', 'do not ask');
  addProjectOptions(drop, ['connection', 'dir']).action(dropDatabase);
}

async function dropDatabase(flags: ProjectFlags & { readonly force?: boolean }): Promise<void> {
  await withDatabase(await openProject(flags), flags, async (session) => {
    const name = session.describe();
    if (!flags.force) {
      const ask = terminal();
      if (!ask)
        throw new UsageError(`This would drop ${name}, and there is no terminal to ask on. Add --force to drop it.`);
      await confirm(ask, `Drop ${name}, with all that it holds?`);
    }
    console.log((await session.dropDatabase()) ? `Dropped ${name}.` : `${name} does not exist.`);
  });
}
