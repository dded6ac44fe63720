import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Compiler } from '../compiler/compiler';
import { importEndingFor } from '../compiler/import-style';
import { findConfigFile } from '../project/config-file';
import { parseContextReference } from '../project/context-reference';
import { reflect } from '../reflect';
import { readSourceIfPresent, relativePath, writeSource } from '../source';
import { canonicalPath, foldersUpFrom } from '../source/paths';
import { UsageError } from '../usage-error';
import { configFor, EMBEDDED_FOLDER, projectFiles, starterFiles } from './starter-files';
import { canRewriteImports, typeStrippingNote } from './type-stripping';

/** What `init` did, and what is left for the user. */
export interface Initialised {
  readonly created: readonly string[];
  readonly notes: readonly string[];
  readonly nextCommands: readonly string[];
}

const CONFIG = 'keelson.config.ts';
const MIGRATE = ['npx keelson migrations add Initial', 'npx keelson database update'];
const INSTALLERS = { 'pnpm-lock.yaml': 'pnpm add', 'yarn.lock': 'yarn add', 'bun.lock': 'bun add' };

/** Sets up the working folder with a starter model, or around the context that it has. No file is ever changed. */
export async function initialise(target: string, context: string | undefined): Promise<Initialised> {
  const root = canonicalPath('.');
  const config = findConfigFile(root);
  if (config) throw new UsageError(`This project is set up already: it has ${relativePath(root, config)}.`);
  if (context !== undefined) {
    const { file, exportName } = parseContextReference(context, root);
    writeSource(CONFIG, configFor(relativePath(root, file) + (exportName ? `#${exportName}` : '')));
    return { created: [CONFIG], notes: notesFor(root), nextCommands: [...installCommands(root), ...MIGRATE] };
  }

  const folder = relativePath(root, target);
  if (folder.startsWith('..')) throw new UsageError(`The folder ${target} is outside this project.`);
  const types = relativePath(root, join(folder, 'model.types.ts'));
  const taken = [...Object.keys(starterFiles(folder, '')), types, join(folder, 'entities')].find(existsSync);
  if (taken) {
    throw new UsageError(
      `${taken} exists, so nothing was written. Name another folder, as in \`keelson init src/data\`, ` +
        'or keep your own context with `keelson init --context <file>`.',
    );
  }

  const created = writeMissing(projectFiles(folder, canRewriteImports(root)));
  const compiler = new Compiler(root);
  const neighbours = [...compiler.tsconfigs.governing(canonicalPath(types)).files];
  const ending = importEndingFor(compiler, canonicalPath(types), neighbours);
  created.push(...writeMissing(starterFiles(folder, ending)));
  await reflect({ files: [join(folder, 'entities')], out: types });
  const demo = relativePath(root, join(folder, 'demo.ts'));
  const run = `${existsSync('.env') ? '--env-file=.env ' : ''}${/\s/.test(demo) ? `"${demo}"` : demo}`;
  return {
    created: [...created, types],
    notes: [...notesFor(root), typeStrippingNote(root, ending, `node ${run}`)],
    nextCommands: [...installCommands(root), ...MIGRATE, `npx tsx ${run}`],
  };
}

function writeMissing(files: Readonly<Record<string, string>>): string[] {
  const missing = Object.entries(files).filter(([file]) => !existsSync(file));
  for (const [file, text] of missing) writeSource(file, text);
  return missing.map(([file]) => file);
}

function installCommands(root: string): string[] {
  const existsAbove = (path: string): boolean =>
    [...foldersUpFrom(root)].some((folder) => existsSync(join(folder, path)));
  const [, install = 'npm install'] = Object.entries(INSTALLERS).find(([lockfile]) => existsAbove(lockfile)) ?? [];
  if (!existsAbove('node_modules/keelson')) return [`${install} keelson`];
  return existsAbove('node_modules/@types/node') ? [] : [`${install} -D @types/node`];
}

function notesFor(root: string): string[] {
  const notes: string[] = [];
  if (!readSourceIfPresent('.gitignore')?.includes(EMBEDDED_FOLDER)) {
    notes.push(`Add ${EMBEDDED_FOLDER}/ to .gitignore: the embedded database keeps its data there.`);
  }
  const { files, parsed } = new Compiler(root).tsconfigs.governing(canonicalPath(CONFIG));
  if (files.has(canonicalPath(CONFIG)) && parsed.options.outDir && parsed.options.rootDir !== root) {
    notes.push(`Add ${CONFIG} to "exclude" in tsconfig.json, so that it stays out of your build.`);
  }
  return notes;
}
