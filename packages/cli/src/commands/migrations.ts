import { resolve } from 'node:path';
import { migrationScript } from '@keelson/migrations';
import { type Command, Option } from 'commander';
import { addMigration } from '../migrations/add-migration';
import { requireLineage } from '../migrations/branches';
import { parseDuration } from '../migrations/duration';
import { historyTableOf } from '../migrations/history-table';
import { listMigrations } from '../migrations/list-migrations';
import { MigrationsFolder } from '../migrations/migrations-folder';
import { removeMigration } from '../migrations/remove-migration';
import { counted } from '../progress';
import { addProjectOptions, openProject, type ProjectFlags } from '../project';
import { writeSource } from '../source';

interface ScriptFlags extends ProjectFlags {
  readonly from?: string;
  readonly to?: string;
  readonly idempotent?: boolean;
  readonly lockTimeout?: number;
  readonly out?: string;
}

/** Adds `keelson migrations add`, `list`, `remove`, `script` and `merge`. */
export function registerMigrations(program: Command): void {
  const migrations = program.command('migrations').description('write, list, remove and script migrations');
  // All take --connection, so that one set of flags serves a whole script; only list and remove connect.
  const command = (name: string, description: string): Command =>
    addProjectOptions(migrations.command(name).description(description), ['connection', 'dir']);
  const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

  command('add', "write a migration for the model's changes; needs no database")
    .argument('<name>', 'such as AddBoats')
    .option('--rename <Old=New>', 'say that a class, table, member, column or label was renamed (repeatable)', repeated)
    .option(
      '--fill <table.column=value>',
      'the value that existing rows get in a required column (repeatable)',
      repeated,
    )
    .option('--fill-sql <table.column=sql>', 'as --fill, with an SQL expression (repeatable)', repeated)
    .option(
      '--skip-fill <table.column>',
      'give no value: the migration fails if a row needs one (repeatable)',
      repeated,
    )
    .option(
      '--convert <table.column>',
      "rewrite the rows of an enum whose members' stored values change (repeatable)",
      repeated,
    )
    .option('--allow-data-loss', 'write steps that lose data; what is not named by --rename counts as dropped')
    .option('--online', 'write the forms that let traffic through; the migration is then several transactions')
    .option('--no-online', 'write one transaction, though the config says online')
    .option('--baseline', 'write a first migration that a database which already has the tables only records')
    .addOption(new Option('--empty', 'write a migration without steps, for your own').conflicts('baseline'))
    .action(addMigration);

  command('list', 'list the migrations, and how each stands in the database')
    .option('--no-connect', 'leave the database out, even if one is named')
    .action(listMigrations);

  command('remove', 'delete the files of a migration that is not applied')
    .argument('[name]', 'its id or name (default: the newest)')
    .option('-f, --force', 'delete them without looking at the database')
    .action(removeMigration);

  command('script', 'print the SQL that goes from one migration to another, in either direction')
    .argument('[from]', 'the last migration that the database has (default: 0, for none)')
    .argument('[to]', 'the migration to end at (default: the newest)')
    .option('--from <migration>', 'as the first argument')
    .option('--to <migration>', 'as the second argument')
    .option('-i, --idempotent', 'skip the migrations that the database already has')
    .option('--lock-timeout <time>', 'make a step fail after waiting this long for a lock, such as 1s', parseDuration)
    .option('-o, --out <file>', 'write to a file')
    .action(writeScript);

  command(
    'merge',
    "after merging branches: check that their migrations fit together, and write the folder's index",
  ).action(mergeBranches);
}

async function writeScript(from: string | undefined, to: string | undefined, flags: ScriptFlags): Promise<void> {
  const project = await openProject(flags);
  const folder = new MigrationsFolder(project);
  folder.requireIds();
  const settings = { lockTimeout: flags.lockTimeout, historyTable: await historyTableOf(project, folder) };
  const range = { from: flags.from ?? from, to: flags.to ?? to, idempotent: flags.idempotent };
  const script = migrationScript(await folder.recorded(), { ...range, ...settings });
  if (flags.out === undefined) process.stdout.write(script);
  else {
    writeSource(resolve(flags.out), script);
    console.log(`Wrote ${flags.out}.`);
  }
}

async function mergeBranches(flags: ProjectFlags): Promise<void> {
  const folder = new MigrationsFolder(await openProject(flags));
  const ids = folder.requireIds();
  const { heads } = requireLineage(folder);
  await folder.writeIndex();
  if (heads.length > 1) console.log(`${heads.join(' and ')} come from different branches, and fit together.`);
  console.log(`Wrote ${folder.name}/index.ts (${counted(ids.length, 'migration')}).`);
}
