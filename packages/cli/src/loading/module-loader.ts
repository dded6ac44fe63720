import type Module from 'node:module';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Compiler } from '../compiler/compiler';
import type { WorkspaceMode } from '../compiler/module-resolver';
import { canonicalPath, isDeclarationFile, isInstalled, isTypeScript } from '../source/paths';
import { ModuleEmitter } from './module-emitter';
import type { ModuleHost } from './module-transforms';
import { evaluateAt, NativeModules } from './native-modules';

interface LoadedModule {
  readonly module: { exports: unknown };
  /** Node forgets a source map once this is collected. */
  readonly compiled: Module;
  readonly waitingFor: Set<LoadedModule>;
  finished?: Promise<void>;
}

type Wrapper = (
  exports: unknown,
  require: unknown,
  module: object,
  host: ModuleHost,
) => () => Promise<void> | undefined;

/** The user's code must see the command's own classes and decorator metadata, whichever copy it would find itself. */
const requireOwn = createRequire(__filename);
const isOwn = (specifier: string): boolean => /^keelson(\/(model|testing))?$/.test(specifier);

/** Runs the user's TypeScript in this process, each file once. JavaScript is left to Node. */
export class ModuleLoader {
  readonly compiler: Compiler;
  private readonly emitter: ModuleEmitter;
  private readonly loaded = new Map<string, LoadedModule>();

  constructor(root: string, workspace?: WorkspaceMode) {
    this.compiler = new Compiler(root, workspace);
    this.emitter = new ModuleEmitter(this.compiler);
    process.setSourceMapsEnabled(true);
  }

  /** The exports of the module at a path. */
  async load(path: string): Promise<Record<string, unknown>> {
    const file = canonicalPath(path);
    const exports = await (isTypeScript(file) ? this.loadSource(file) : new NativeModules(file).load(file));
    return exports as Record<string, unknown>;
  }

  private async loadSource(file: string, importer?: LoadedModule): Promise<unknown> {
    const target = this.loaded.get(file) ?? this.start(file, true, importer);
    // In a cycle, the importer goes on with what has been exported so far.
    if (importer && waitsFor(target, importer)) return target.module.exports;
    importer?.waitingFor.add(target);
    await target.finished;
    importer?.waitingFor.delete(target);
    return target.module.exports;
  }

  private start(file: string, isAsync: boolean, importer?: LoadedModule): LoadedModule {
    const compiled = evaluateAt(file, this.emitter.emit(file, isAsync));
    const record: LoadedModule = { module: { exports: {} }, compiled, waitingFor: new Set() };
    this.loaded.set(file, record);
    importer?.waitingFor.add(record);
    const native = new NativeModules(file);
    const host = this.hostFor(file, record, native);
    const require = Object.assign(host.require, native.require);
    record.finished = (compiled.exports as Wrapper)(record.module.exports, require, record.module, host)();
    return record;
  }

  private hostFor(file: string, record: LoadedModule, native: NativeModules): ModuleHost {
    const load = async (specifier: string): Promise<unknown> => {
      if (isOwn(specifier)) return requireOwn(specifier);
      const target = this.locate(specifier, file, native);
      return target.isSource ? this.loadSource(target.name, record) : native.load(target.name);
    };
    return {
      meta: {
        url: pathToFileURL(file).href,
        filename: resolve(file),
        dirname: dirname(resolve(file)),
        main: false,
        resolve: (specifier: string) =>
          new URL(
            specifier.startsWith('.') ? specifier : pathToFileURL(native.require.resolve(specifier)),
            pathToFileURL(file),
          ).href,
      },
      load,
      import: async (specifier) => {
        const exports = Object(await load(specifier)) as { __esModule?: boolean };
        return exports.__esModule ? exports : { ...exports, default: exports };
      },
      require: (specifier) => {
        if (isOwn(specifier)) return requireOwn(specifier);
        const { name, isSource } = this.locate(specifier, file, native);
        return isSource ? (this.loaded.get(name) ?? this.start(name, false)).module.exports : native.require(name);
      },
    };
  }

  /** TypeScript to compile, or else the name by which Node is to load the import. */
  private locate(specifier: string, importer: string, native: NativeModules): { name: string; isSource: boolean } {
    const isRunnableSource = (file: string | undefined): file is string =>
      file !== undefined && isTypeScript(file) && !isDeclarationFile(file);
    const typed = this.compiler.resolver.resolve(specifier, importer)?.resolvedFileName;
    if (isRunnableSource(typed) && !isInstalled(typed)) return { name: typed, isSource: true };

    const built = native.resolve(specifier);
    const source = built ?? typed;
    if (isRunnableSource(source)) return { name: canonicalPath(source), isSource: true };
    // A path alias means nothing to Node, so it is given the file.
    const aliased = built === undefined && typed && !isInstalled(typed) && typed.replace(/\.d\.([cm]?)ts$/, '.$1js');
    return { name: (aliased && native.resolve(aliased)) || specifier, isSource: false };
  }
}

function waitsFor(module: LoadedModule, other: LoadedModule): boolean {
  const reached = new Set([module]);
  for (const { waitingFor } of reached) for (const next of waitingFor) reached.add(next);
  return reached.has(other);
}
