import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { describeFailure } from '../describe-failure';
import { counted, progress } from '../progress';
import { addProjectOptions, openProject, type ProjectFlags } from '../project';
import { modelOf } from '../project/model-of';
import { type ReflectOptions, type ReflectResult, reflect } from '../reflect';
import { recordedJob } from '../reflect/recorded-job';
import { watch } from '../reflect/watch';
import { relativePath } from '../source';
import { writeTables } from '../tables/write-tables';
import { UsageError } from '../usage-error';

interface ReflectFlags extends ProjectFlags {
  readonly out?: string;
  readonly tables?: string;
  readonly check?: boolean;
  readonly watch?: boolean;
}

/** Adds `keelson reflect`. */
export function registerReflect(program: Command): void {
  const command = program
    .command('reflect')
    .description('write the module of member types that lets classes do without decorators')
    .argument('[files...]', "files, folders or globs; without any, the project's types modules are refreshed")
    .option('-o, --out <file>', 'the module to write, such as src/model.types.ts')
    .addOption(
      new Option('--tables <file>', "also write the types of the model's tables, for Kysely").conflicts('watch'),
    )
    .option('--check', 'write nothing, and fail if the module is out of date')
    .addOption(new Option('--watch', 'write it again after every change').conflicts('check'));
  addProjectOptions(command).action(async (files: string[], flags: ReflectFlags) => {
    const { out } = flags;
    if (files.length > 0 && !out) command.error('error: say where the module goes, with --out <file>');
    const recorded = out && files.length === 0 ? recordedJob(resolve(out)) : undefined;
    if (out && files.length === 0 && !recorded)
      command.error('error: name the files, folders or globs that hold the classes');
    const jobs = out ? [recorded ?? { files, out }] : await projectJobs(flags);
    if (flags.watch) {
      progress('Watching for changes. Press Ctrl+C to stop.');
      await watch(jobs, report, (error) => progress(describeFailure(error)));
    }
    for (const job of jobs) {
      progress(`Reading types for ${relativePath('.', resolve(job.cwd ?? '.', job.out))}...`);
      const result = await reflect({ ...job, check: flags.check });
      if (flags.check && result.changed) {
        progress(`${relativePath('.', result.out)} is out of date. Run this command without --check.`);
        process.exitCode = 1;
      } else report(result);
    }
    if (flags.tables !== undefined && !process.exitCode) await reflectTables(flags.tables, flags);
  });
}

async function reflectTables(file: string, flags: ReflectFlags): Promise<void> {
  progress('Reading the model...');
  const model = await modelOf(await openProject(flags));
  const { changed, tableCount } = await writeTables(model, file, flags.check === true);
  if (flags.check && changed) {
    progress(`${file} is out of date. Run this command without --check.`);
    process.exitCode = 1;
  } else console.log(`${changed ? `Wrote ${file}` : `${file} is up to date`} (${counted(tableCount, 'table')}).`);
}

async function projectJobs(flags: ReflectFlags): Promise<ReflectOptions[]> {
  const jobs = await (await openProject(flags)).typesModules();
  if (jobs.length > 0 || flags.tables !== undefined) return jobs;
  throw new UsageError(
    'This project has no types module yet. Run `keelson reflect <files> --out <file>`, or set types in keelson.config.ts.',
  );
}

function report({ out, changed, classCount, notes }: ReflectResult): void {
  for (const note of notes) progress(`note: ${note}`);
  const [file, classes] = [relativePath('.', out), counted(classCount, 'class', 'classes')];
  console.log(changed ? `Wrote ${file} (${classes}).` : `${file} is up to date (${classes}).`);
}
