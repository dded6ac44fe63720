import { dirname } from 'node:path';
import type { Compiler } from '../compiler/compiler';
import { findPackage, type Package } from '../source/package-manifest';
import { isTypeScript, relativePath } from '../source/paths';

/** A specifier that works in the types module, and the file that it leads to. */
export interface Entry {
  readonly specifier: string;
  readonly file: string;
}

/** Knows which package each file is in, and by which specifiers the types module can import another package. */
export class PackageEntries {
  private readonly packages = new Map<string, Package | undefined>();

  constructor(
    private readonly compiler: Compiler,
    private readonly out: string,
  ) {}

  /** A package.json without a name only sets a module format, and starts no package. */
  packageOf(file: string): Package | undefined {
    const folder = dirname(file);
    if (!this.packages.has(folder)) {
      this.packages.set(
        folder,
        findPackage(folder, ({ name }) => name !== undefined),
      );
    }
    return this.packages.get(folder);
  }

  /** The package of a file, unless it is the types module's own. */
  foreignPackageOf(file: string): Package | undefined {
    const owner = this.packageOf(file);
    return owner?.folder === this.packageOf(this.out)?.folder ? undefined : owner;
  }

  /** The entry files of the other packages that these files are in. */
  filesFor(files: readonly string[]): string[] {
    return files.flatMap((file) => this.entriesFor(file, []).map((entry) => entry.file));
  }

  /** The ways into the package of `file`: its name, its `exports`, path aliases, and specifiers already in use. */
  entriesFor(file: string, inUse: Iterable<string>): Entry[] {
    const owner = this.foreignPackageOf(file);
    if (!owner) return [];
    const { name = '', exports } = owner.manifest;
    const subpaths = Object.keys(typeof exports === 'object' ? (exports ?? {}) : {})
      .filter((key) => key.startsWith('./'))
      .map((key) => name + key.slice(1));
    const aliases = Object.keys(this.compiler.tsconfigs.governing(this.out).parsed.options.paths ?? {});
    const tails = tailsOf(relativePath(owner.folder, file));
    const candidates = [name, ...subpaths, ...aliases].flatMap((pattern) =>
      pattern.includes('*') ? tails.map((tail) => pattern.replace('*', () => tail)) : [pattern],
    );
    return [...new Set([...candidates, ...inUse])].flatMap((specifier) => {
      const entry = this.compiler.resolver.resolve(specifier, this.out)?.resolvedFileName;
      const leadsThere = entry && isTypeScript(entry) && this.packageOf(entry)?.folder === owner.folder;
      return leadsThere ? [{ specifier, file: entry }] : [];
    });
  }
}

/** What may stand for the `*` of a pattern: for `src/fleet/boat.ts`, `boat.js`, `boat`, `fleet/boat.js` and so on. */
function tailsOf(path: string): string[] {
  const parts = path.replace(/(\.d)?\.[cm]?tsx?$/, '').split('/');
  return parts.flatMap((_, index) => {
    const tail = parts.slice(-1 - index).join('/');
    return [`${tail}.js`, tail];
  });
}
