import { type Command, Option } from 'commander';
import { describeFailure } from '../describe-failure';
import { counted, progress } from '../progress';
import { type ReflectOptions, type ReflectResult, reflect } from '../reflect';
import { watch } from '../reflect/watch';
import { relativePath } from '../source';

interface ReflectFlags {
  readonly out?: string;
  readonly check?: boolean;
  readonly watch?: boolean;
}

/** Adds `keelson reflect`. */
export function registerReflect(program: Command): void {
  program
    .command('reflect')
    .description('write the module of member types that lets classes do without decorators')
    .argument('[files...]', "files, folders or globs; without any, the project's types modules are refreshed")
    .option('-o, --out <file>', 'the module to write, such as src/model.types.ts')
    .option('--check', 'write nothing, and fail if the module is out of date')
    .addOption(new Option('--watch', 'write it again after every change').conflicts('check'))
    .action(async (files: string[], flags: ReflectFlags, command: Command) => {
      if (flags.out === undefined) command.error('error: say where the module goes, with --out <file>');
      const jobs: ReflectOptions[] = [{ files, out: flags.out }];
      if (flags.watch) {
        progress('Watching for changes. Press Ctrl+C to stop.');
        await watch(jobs, report, (error) => progress(describeFailure(error)));
      }
      for (const job of jobs) {
        progress(`Reading types for ${job.out}...`);
        const result = await reflect({ ...job, check: flags.check });
        if (flags.check && result.changed) {
          progress(`${relativePath('.', result.out)} is out of date. Run this command without --check.`);
          process.exitCode = 1;
        } else report(result);
      }
    });
}

function report({ out, changed, classCount, notes }: ReflectResult): void {
  for (const note of notes) progress(`note: ${note}`);
  const [file, classes] = [relativePath('.', out), counted(classCount, 'class', 'classes')];
  console.log(changed ? `Wrote ${file} (${classes}).` : `${file} is up to date (${classes}).`);
}
