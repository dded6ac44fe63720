import { existsSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { openSession, type Session } from '@keelson/postgres';
import { DriftCheckError, excludedConstraintsOf, findDrift, schemaOf } from '@keelson/schema';
import { type Command, Option } from 'commander';
import { counted, progress, slowProgress } from '../progress';
import { addProjectOptions, openProject, type ProjectFlags } from '../project';
import { reflect } from '../reflect';
import type { BigintStyle } from '../scaffold/plan/members';
import { CONTEXT_FILE, ENTITY_FILES, TYPES_FILE } from '../scaffold/printing/files';
import { readDatabase } from '../scaffold/reading/read-database';
import { select } from '../scaffold/reading/selection';
import { type Scaffolded, scaffold } from '../scaffold/scaffold';
import { relativePath, writeSource } from '../source';
import { UsageError } from '../usage-error';

interface ScaffoldFlags extends ProjectFlags {
  readonly out: string;
  readonly schema?: readonly string[];
  readonly table?: readonly string[];
  readonly exclude?: readonly string[];
  readonly bigint?: BigintStyle;
  readonly force?: boolean;
}

/** Adds `keelson scaffold`. */
export function registerScaffold(program: Command): void {
  const command = program
    .command('scaffold')
    .description('write classes and a context for an existing database, which is only read')
    .requiredOption('-o, --out <folder>', 'where the files go, such as src/model')
    .option('--schema <name...>', 'take the tables and views of these schemas (default: all)')
    .option('--table <name...>', 'take these tables and views, each as name or schema.name')
    .option('--exclude <pattern...>', 'leave these out, each as name or schema.name, with * for any text')
    .addOption(
      new Option('--bigint <type>', 'the type of members in bigint columns').choices(['bigint', 'number', 'string']),
    )
    .option('--force', 'overwrite files that exist');
  addProjectOptions(command, ['connection']).action(async (flags: ScaffoldFlags) => {
    if (flags.out === '') throw new UsageError('--out is empty.');
    const folder = resolve(flags.out);
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new UsageError(`--out must be a folder, but ${flags.out} is a file.`);
    }
    const project = await openProject(flags);
    const session = openSession({ connection: project.requireConnection() });
    try {
      progress(`Reading ${session.describe()}...`);
      const selection = select(await readDatabase(session), {
        schemas: flags.schema,
        tables: flags.table,
        excluded: flags.exclude,
      });
      const count = selection.catalogue.schema.tables.length + selection.catalogue.views.length;
      if (count === 0) throw new UsageError(`${session.describe()} has no tables or views to scaffold.`);
      progress(`Working out the model of ${counted(count, 'table or view', 'tables and views')}...`);
      const importEnding = await project.importEnding(join(folder, CONTEXT_FILE));
      const result = scaffold(selection, { importEnding, bigint: flags.bigint, onProgress: slowProgress() });
      progress('Comparing it with the database...');
      const differences = await differencesFrom(session, result);
      await write(result, folder, flags.force ?? false);
      report(result, differences, relativePath('.', folder));
    } finally {
      await session.dispose();
    }
  });
}

/** Whatever the model gets wrong is said now, and not first by `keelson check`. */
async function differencesFrom(session: Session, { model }: Scaffolded): Promise<string[]> {
  try {
    return await findDrift(session, schemaOf(model), {
      ignoreUnmapped: true,
      ignoredNames: excludedConstraintsOf(model),
    });
  } catch (error) {
    if (!(error instanceof DriftCheckError)) throw error;
    progress(
      'note: the new model was not compared with the database, since this connection allows no temporary tables.',
    );
    return [];
  }
}

async function write({ files }: Scaffolded, folder: string, force: boolean): Promise<void> {
  const existing = [...files.keys(), TYPES_FILE].map((name) => join(folder, name)).filter((file) => existsSync(file));
  if (existing.length > 0 && !force) {
    const names = existing.map((file) => `  ${relativePath('.', file)}\n`).join('');
    throw new UsageError(`Nothing was written, since these files exist:\n${names}Add --force to overwrite them.`);
  }
  for (const [name, source] of files) writeSource(join(folder, name), source);
  rmSync(join(folder, TYPES_FILE), { force: true });
  progress('Reading the types of the new classes...');
  await reflect({ files: ENTITY_FILES, out: TYPES_FILE, cwd: folder });
}

function report(
  { classCount, omissions, obstacles, remarks }: Scaffolded,
  differences: readonly string[],
  folder: string,
): void {
  const list = (heading: string, items: readonly string[]) =>
    items.length > 0 ? [[heading, ...items.map((item) => `  - ${item}`)].join('\n')] : [];
  const paragraphs = [
    `Wrote ${counted(classCount, 'class', 'classes')}, ${CONTEXT_FILE} and ${TYPES_FILE} to ${folder}.`,
    ...list('Worth knowing:', remarks),
    ...list('These are left out. They stay in this database, but a new one would lack them:', omissions),
    ...list(
      'warning: A baseline of this model cannot build an empty database until you add what is missing:',
      obstacles,
    ),
    ...list('The model differs from the database here:', differences),
    'To start migrations from this database without changing it, run:\n' +
      `  keelson migrations add Baseline --baseline --context ${folder}/${CONTEXT_FILE}`,
  ];
  console.log(paragraphs.join('\n\n'));
}
