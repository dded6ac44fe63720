import { existsSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { openSession, type Session } from '@keelson/postgres';
import { DriftCheckError, findDrift, readCatalogue, schemaOf } from '@keelson/schema';
import type { Command } from 'commander';
import { counted, progress } from '../progress';
import { addProjectOptions, openProject, type ProjectFlags } from '../project';
import { reflect } from '../reflect';
import { CONTEXT_FILE, TYPES_FILE } from '../scaffold/printing/files';
import { type Scaffolded, scaffold } from '../scaffold/scaffold';
import { select } from '../scaffold/selection';
import { relativePath, writeSource } from '../source';
import { UsageError } from '../usage-error';

interface ScaffoldFlags extends ProjectFlags {
  readonly out: string;
  readonly schema?: readonly string[];
  readonly table?: readonly string[];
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
      const catalogue = select(await readCatalogue(session), { schemas: flags.schema, tables: flags.table });
      if (catalogue.schema.tables.length + catalogue.views.length === 0) {
        throw new UsageError(`${session.describe()} has no tables or views to scaffold.`);
      }
      progress('Working out the model...');
      const result = scaffold(catalogue, await project.importEnding(join(folder, CONTEXT_FILE)));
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
    return await findDrift(session, schemaOf(model), { ignoreUnmapped: true });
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
  await reflect({ files: ['*.ts'], out: TYPES_FILE, cwd: folder });
}

function report({ classCount, unexpressed }: Scaffolded, differences: readonly string[], folder: string): void {
  const list = (heading: string, items: readonly string[]) =>
    items.length > 0 ? [[heading, ...items.map((item) => `  - ${item}`)].join('\n')] : [];
  const paragraphs = [
    `Wrote ${counted(classCount, 'class', 'classes')}, ${CONTEXT_FILE} and ${TYPES_FILE} to ${folder}.`,
    ...list('The model cannot express these. They stay in this database, but a new one would lack them:', unexpressed),
    ...list('The model differs from the database here:', differences),
    'To start migrations from this database without changing it, run:\n' +
      `  keelson migrations add Baseline --baseline --context ${folder}/${CONTEXT_FILE}`,
  ];
  console.log(paragraphs.join('\n\n'));
}
