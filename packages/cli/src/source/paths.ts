import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';

/** A path with forward slashes, as the compiler, globs and import specifiers want it. */
export function forwardSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}

/** A path as messages and generated files show it. */
export function relativePath(from: string, to: string): string {
  return forwardSlashes(relative(from, to)) || '.';
}

/** The one absolute name of a file, with links followed. The file need not exist yet. */
export function canonicalPath(path: string): string {
  const absolute = resolve(path);
  if (existsSync(absolute)) return forwardSlashes(realpathSync(absolute));
  const parent = dirname(absolute);
  return forwardSlashes(parent === absolute ? absolute : join(canonicalPath(parent), basename(absolute)));
}

/** A folder and each one above it, nearest first. */
export function* foldersUpFrom(folder: string): Generator<string> {
  for (let current = folder; ; current = dirname(current)) {
    yield current;
    if (dirname(current) === current) return;
  }
}

/** Whether a file is TypeScript, a declaration file included. */
export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** Whether a file only declares types, and so cannot be run. */
export function isDeclarationFile(file: string): boolean {
  return /\.d\.[cm]?ts$/.test(file);
}

/** Whether a file belongs to an installed package. Linked workspace packages do not, once their path is canonical. */
export function isInstalled(file: string): boolean {
  return forwardSlashes(file).includes('/node_modules/');
}
