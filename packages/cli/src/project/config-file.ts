import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { didYouMean } from '@keelson/model';
import type { KeelsonConfig } from '@keelson/orm';
import { canonicalPath, foldersUpFrom, relativePath } from '../source/paths';
import { UsageError } from '../usage-error';

const NAMES = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((extension) => `keelson.config.${extension}`);

const isText = (value: unknown): boolean => typeof value === 'string';

const SETTINGS: Readonly<Record<keyof KeelsonConfig, readonly [string, (value: unknown) => boolean]>> = {
  context: ["the path of the file that exports the context, such as 'src/context.ts'", isText],
  createContext: ['a function that returns a context', (value) => typeof value === 'function'],
  connection: ['a Postgres URL or pglite:<folder>', isText],
  migrations: ['the path of a folder', isText],
  online: ['true or false', (value) => typeof value === 'boolean'],
  strict: ['true or false', (value) => typeof value === 'boolean'],
  ignoreWarnings: [
    "a list of codes, such as ['self-reference-cascade']",
    (value) => Array.isArray(value) && value.every(isText),
  ],
  types: ['{ files: string[], out: string }, or a list of those', (value) => [value].flat().every(isReflectConfig)],
};

/** The nearest config file, looking no further up than the package that the folder is in. */
export function findConfigFile(start: string): string | undefined {
  for (const folder of foldersUpFrom(start)) {
    const file = NAMES.map((name) => join(folder, name)).find(existsSync);
    if (file) return canonicalPath(file);
    if (existsSync(join(folder, 'package.json'))) break;
  }
  return undefined;
}

/** The canonical path of a file that the user named. */
export function requireFile(path: string, role: string): string {
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return canonicalPath(path);
  throw new UsageError(`The ${role} ${relativePath('.', path)} does not exist.`);
}

/** Checks what a config file exports, since nothing type-checks it on the way here. */
export function readConfig(exports: Record<string, unknown>, file: string): KeelsonConfig {
  const shown = relativePath('.', file);
  const config = exports.__esModule || 'default' in exports ? exports.default : exports;
  if (typeof config !== 'object' || config === null || Array.isArray(config)) {
    throw new UsageError(
      `${shown} must export its settings: export default defineConfig({ context: 'src/context.ts' });`,
    );
  }
  for (const [key, value] of Object.entries(config)) {
    if (!Object.hasOwn(SETTINGS, key)) {
      const known = Object.keys(SETTINGS);
      throw new UsageError(
        `${shown} has the unknown setting '${key}'.${didYouMean(key, known) || ` The settings are ${known.join(', ')}.`}`,
      );
    }
    const [expected, accepts] = SETTINGS[key as keyof KeelsonConfig];
    if (value !== undefined && !accepts(value)) throw new UsageError(`In ${shown}, '${key}' must be ${expected}.`);
  }
  return config;
}

function isReflectConfig(value: unknown): boolean {
  const { files, out } = (value ?? {}) as Record<string, unknown>;
  return Array.isArray(files) && files.length > 0 && files.every(isText) && isText(out);
}
