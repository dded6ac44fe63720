import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { registerCheck } from './commands/check';
import { registerDatabase } from './commands/database';
import { registerDiagram } from './commands/diagram';
import { registerExplain } from './commands/explain';
import { registerInit } from './commands/init';
import { registerMigrations } from './commands/migrations';
import { registerReflect } from './commands/reflect';
import { registerScaffold } from './commands/scaffold';
import { describeFailure } from './describe-failure';

const MISUSE = 2;

function createProgram(): Command {
  const { version } = createRequire(__filename)('keelson/package.json') as { version: string };
  const program = new Command('keelson')
    .description('A code-first mapper for TypeScript and PostgreSQL.')
    .version(version, '-v, --version')
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  registerInit(program);
  registerReflect(program);
  registerExplain(program);
  registerDiagram(program);
  registerMigrations(program);
  registerDatabase(program);
  registerCheck(program);
  registerScaffold(program);
  return program;
}

/** Runs one command line, and leaves the outcome in `process.exitCode`. */
export async function run(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : MISUSE;
      return;
    }
    process.stderr.write(`${describeFailure(error)}\n`);
    process.exitCode = 1;
  }
}
