import { dirname, resolve } from 'node:path';
import { canonicalPath, isDeclarationFile, isTypeScript, relativePath } from '../source/paths';
import { readSourceIfPresent } from '../source/read-source';
import { writeSource } from '../source/write-source';
import { UsageError } from '../usage-error';
import { findSources, rebasePatterns } from './find-sources';
import { isTypesModule, printHeader } from './header';

/** What to reflect, and where to. */
export interface ReflectOptions {
  /** Paths, folders or globs. */
  readonly files: readonly string[];
  readonly out: string;
  /** What `files` and `out` are relative to. */
  readonly cwd?: string;
  /** Only compare, and write nothing. */
  readonly check?: boolean;
  /** For a list that was recorded earlier, some of whose files may have gone since. */
  readonly allowMissing?: boolean;
  /** Told of each of the user's files that is read, also when reflecting then fails. */
  readonly onInput?: (file: string) => void;
}

/** What `reflect` found. */
export interface ReflectResult {
  /** The absolute path of the module. */
  readonly out: string;
  /** The module was missing or out of date; without `check`, it has now been written. */
  readonly changed: boolean;
  readonly classCount: number;
  /** A sentence for each class that had to be left out. */
  readonly notes: readonly string[];
}

/** Asks the type checker about the classes in some files, and writes the module that `useTypes` reads. */
export async function reflect(options: ReflectOptions): Promise<ReflectResult> {
  const cwd = canonicalPath(options.cwd ?? '.');
  const out = canonicalPath(resolve(cwd, options.out));
  if (!isTypeScript(out) || isDeclarationFile(out)) {
    throw new UsageError(`The types module must be a .ts file, such as src/model.types.ts, not ${options.out}.`);
  }
  const existing = readSourceIfPresent(out);
  if (existing?.trim() && !isTypesModule(existing)) {
    throw new UsageError(
      `${options.out} was not written by keelson reflect. Choose another --out, or delete it first.`,
    );
  }
  const sources = findSources(options.files, cwd, options.allowMissing ?? false).filter((file) => file !== out);
  if (sources.length === 0) {
    throw new UsageError(
      `No TypeScript file matches ${options.files.join(' ')}. Name the files: keelson reflect <files> --out ${relativePath('.', out)}`,
    );
  }

  const { generateModule, isSameCode } = await import('./generate-module');
  const { code, codeWithoutSets, ...found } = generateModule(sources, out, cwd, options.onInput);
  // A shell's glob matches the module too, once it exists.
  const patterns = options.files.filter((pattern) => canonicalPath(resolve(cwd, pattern)) !== out);
  const header = printHeader(rebasePatterns(patterns, cwd, dirname(out)));
  // Version 0.1 recorded every Set as unmappable. Such a module is still true, so a check passes it.
  const isOlderForm = (text: string): boolean =>
    !!options.check && text.includes('Set<') && isSameCode(text, codeWithoutSets());
  const isCurrent = existing !== undefined && (isSameCode(existing, code) || isOlderForm(existing));
  const changed = !isCurrent || (!options.check && !options.allowMissing && !existing.includes(header));
  if (changed && !options.check) writeSource(out, header + code);
  return { out, changed, ...found };
}
