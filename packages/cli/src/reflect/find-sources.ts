import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { canonicalPath, forwardSlashes, isTypeScript, relativePath } from '../source/paths';
import { UsageError } from '../usage-error';

/** The TypeScript files that paths, folders and globs name, sorted. A pattern that starts with `!` takes files away. */
export function findSources(patterns: readonly string[], cwd: string, allowMissing: boolean): string[] {
  const excluded = new Set(patterns.filter(isExclusion).flatMap((pattern) => expand(pattern.slice(1), cwd)));
  const found = patterns
    .filter((pattern) => !isExclusion(pattern))
    .flatMap((pattern) => {
      const files = expand(pattern, cwd);
      if (files.length === 0 && !allowMissing) throw new UsageError(`No TypeScript file matches ${pattern}.`);
      return files;
    });
  return [...new Set(found)].filter((file) => !excluded.has(file)).sort();
}

/** The same patterns as seen from another folder, in a fixed order. */
export function rebasePatterns(patterns: readonly string[], cwd: string, folder: string): string[] {
  const rebased = patterns.map((pattern) => {
    const sign = isExclusion(pattern) ? '!' : '';
    return sign + relativePath(folder, canonicalPath(resolve(cwd, pattern.slice(sign.length))));
  });
  return [...new Set(rebased)].sort();
}

function isExclusion(pattern: string): boolean {
  return pattern.startsWith('!');
}

function expand(pattern: string, cwd: string): string[] {
  // A name that exists is taken literally, since folders such as `[id]` and `(admin)` look like globs.
  const path = resolve(cwd, pattern);
  const stats = statSync(path, { throwIfNoEntry: false });
  let files: string[] = [];
  if (stats?.isFile()) files = [path];
  else if (stats) files = glob('**', path);
  else if (isDynamicPattern(pattern)) files = glob(forwardSlashes(pattern), cwd);
  return files.filter(isTypeScript).map(canonicalPath);
}

function glob(pattern: string, cwd: string): string[] {
  // Starting from the fixed part keeps `../` and installed packages that are asked for by name clear of `ignore`.
  const parts = pattern.split('/');
  const fixed = Math.max(
    0,
    parts.findIndex((part) => isDynamicPattern(part)),
  );
  const base = resolve(cwd, parts.slice(0, fixed).join('/'));
  return globSync(parts.slice(fixed).join('/'), { cwd: base, absolute: true, ignore: '**/node_modules/**' });
}
