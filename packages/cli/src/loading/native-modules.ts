import Module, { createRequire } from 'node:module';
import { dirname, isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { recordedJob } from '../reflect/recorded-job';
import { findPackage } from '../source/package-manifest';
import { relativePath } from '../source/paths';
import { UsageError } from '../usage-error';

/** Failures that say "not this way", before any of the module has run. */
const NOT_LOADABLE = new Set([
  'MODULE_NOT_FOUND',
  'ERR_MODULE_NOT_FOUND',
  'ERR_PACKAGE_PATH_NOT_EXPORTED',
  'ERR_PACKAGE_IMPORT_NOT_DEFINED',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_REQUIRE_ESM',
  'ERR_REQUIRE_ASYNC_MODULE',
]);

/** Node's way to run text as the module at a path, which `import()` starts from and source maps are kept for. */
export function evaluateAt(file: string, code: string): Module {
  const module = new Module(file) as Module & { _compile(code: string, file: string): void };
  module.filename = file;
  module._compile(code, file);
  return module;
}

/** Loads JavaScript for one of the user's files, as Node would. */
export class NativeModules {
  readonly require: NodeJS.Require;

  constructor(private readonly importer: string) {
    this.require = createRequire(importer);
  }

  /** The file that `require` would load. */
  resolve(specifier: string): string | undefined {
    try {
      return this.require.resolve(specifier);
    } catch {
      return undefined;
    }
  }

  /** Loads by the importer's own module format, and failing that by the other. */
  async load(specifier: string): Promise<unknown> {
    const ways = [async () => this.require(specifier) as unknown, () => this.import(specifier)];
    if (this.importerIsEsm() && !specifier.endsWith('.json')) ways.reverse();
    const reasons: string[] = [];
    for (const way of ways) {
      try {
        return await way();
      } catch (error) {
        const { code = '', message = '' } = (error ?? {}) as NodeJS.ErrnoException;
        if (!NOT_LOADABLE.has(code)) throw error;
        reasons.push(...message.split('\n', 1));
      }
    }
    const importer = relativePath('.', this.importer);
    let remedy = `Check the name, and that it is installed and built. (${reasons[0]})`;
    if (/\.types(\.[cm]?[jt]s)?$/.test(specifier)) remedy = 'Write it with `keelson reflect <files> --out <file>`.';
    else if (recordedJob(this.importer)) remedy = `Refresh it with \`keelson reflect --out ${importer}\`.`;
    throw new UsageError(`${importer} imports '${specifier}', which cannot be found. ${remedy}`);
  }

  private importerIsEsm(): boolean {
    if (/\.[cm]ts$/.test(this.importer)) return this.importer.endsWith('.mts');
    return findPackage(dirname(this.importer))?.manifest.type === 'module';
  }

  private async import(specifier: string): Promise<object> {
    const importHere = evaluateAt(`${this.importer}.cjs`, 'module.exports = (name) => import(name);').exports;
    const namespace: Record<string, unknown> = await importHere(
      isAbsolute(specifier) ? pathToFileURL(specifier).href : specifier,
    );
    // The prototype supplies the names of a CommonJS module that Node could not detect, as a bundler would.
    const view: object = Object.create(Object(namespace.default), { __esModule: { value: true } });
    for (const name of Object.keys(namespace).filter((key) => key !== '__esModule')) {
      Object.defineProperty(view, name, { enumerable: true, get: () => namespace[name] });
    }
    return view;
  }
}
