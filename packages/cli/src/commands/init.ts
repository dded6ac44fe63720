import type { Command } from 'commander';
import { progress } from '../progress';

/** Adds `keelson init`. */
export function registerInit(program: Command): void {
  program
    .command('init')
    .description('set up this folder with a config, a small model and a demo; nothing is overwritten')
    .argument('[folder]', 'where the model goes', 'src/db')
    .option('--context <file>', 'write only the config, for a context that you have already')
    .action(async (folder: string, flags: { context?: string }) => {
      progress('Setting up the project...');
      const { initialise } = await import('../init/initialise');
      const { created, notes, nextCommands } = await initialise(folder, flags.context);
      const list = (heading: string, items: readonly string[]): string => [heading, ...items].join('\n  ');
      console.log([list('Created:', created), ...notes, list('Next, run:', nextCommands)].join('\n\n'));
    });
}
