import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { findPackage, type Package } from '../source/package-manifest';
import { canonicalPath, isDeclarationFile, isInstalled, isTypeScript, relativePath } from '../source/paths';
import { readSourceIfPresent } from '../source/read-source';
import type { Tsconfigs } from './tsconfigs';

const BUILT_ENDING = /\.(d\.[cm]?ts|[cm]?js)$/;
const SOURCE_ENDINGS = ['.ts', '.mts', '.cts', '.tsx'];

/** A file of another package in the workspace that is used as built, and the source that it was built from. */
export interface BuiltFile {
  readonly package: Package;
  readonly built: string;
  readonly source: string;
}

/** Finds the source behind what an import leads to, if that is the build of another package in the workspace. */
export function builtFileOf(built: string, importer: string, tsconfigs: Tsconfigs): BuiltFile | undefined {
  if (isInstalled(built) || !BUILT_ENDING.test(built)) return undefined;
  const [owner, importing] = [built, importer].map((file) =>
    findPackage(dirname(file), ({ name }) => name !== undefined),
  );
  if (!owner || owner.folder === importing?.folder || owner.manifest.name === 'keelson') return undefined;
  const isSource = (file: string): boolean => isTypeScript(file) && !isDeclarationFile(file) && existsSync(file);
  const source = [...mappedSource(built), ...likelySources(built, owner.folder, tsconfigs)].find(isSource);
  return source === undefined ? undefined : { package: owner, built, source: canonicalPath(source) };
}

/** A bundle's map lists many files, and does not say which is the entry. */
function mappedSource(built: string): string[] {
  try {
    const map = JSON.parse(readSourceIfPresent(`${built}.map`) ?? '{}') as { sources?: string[]; sourceRoot?: string };
    return map.sources?.length === 1 ? [resolve(dirname(built), map.sourceRoot ?? '', map.sources[0] as string)] : [];
  } catch {
    // A damaged map only leaves the usual places to be tried.
    return [];
  }
}

/** For `dist/esm/index.d.ts`: `esm/index.ts`, then `index.ts`, in each folder where source is usually kept. */
function likelySources(built: string, folder: string, tsconfigs: Tsconfigs): string[] {
  const { rootDir } = tsconfigs.governing(join(folder, 'index.ts')).parsed.options;
  const roots = [
    ...(rootDir?.startsWith(folder) ? [rootDir] : []),
    ...['src', 'source', 'lib', '.'].map((name) => join(folder, name)),
  ];
  const parts = relativePath(folder, built).replace(BUILT_ENDING, '').split('/');
  const tails = parts.map((_, index) => parts.slice(index).join('/'));
  return tails.flatMap((tail) => roots.flatMap((root) => SOURCE_ENDINGS.map((ending) => join(root, tail + ending))));
}
