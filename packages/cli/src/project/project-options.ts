import type { Command } from 'commander';

/** Adds the flags that `openProject` reads: `--config`, `--context` and `--env-file`, and those of the others that the command needs. */
export function addProjectOptions(command: Command, others: readonly ('connection' | 'dir')[] = []): Command {
  command
    .option('--config <file>', 'the config file (default: the nearest keelson.config.ts)')
    .option('--context <file>', 'the file that exports the context; file#Name picks one of several')
    .option(
      '--env-file <file>',
      'read this file in place of .env; it wins over the environment (repeatable)',
      (file, earlier: readonly string[] = []) => [...earlier, file],
    );
  if (others.includes('connection')) {
    command.option(
      '--connection <url>',
      'a Postgres URL, a Host=…;Database=… string, or pglite:<folder> (default: the config, then DATABASE_URL)',
    );
  }
  if (others.includes('dir'))
    command.option('--dir <folder>', 'the migrations folder (default: the config, then migrations)');
  return command;
}
