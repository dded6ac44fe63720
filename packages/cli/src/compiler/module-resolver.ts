import { dirname } from 'node:path';
import { ts } from 'ts-morph';
import { canonicalPath, isDeclarationFile } from '../source/paths';
import { readSourceIfPresent } from '../source/read-source';
import type { Tsconfig, Tsconfigs } from './tsconfigs';
import { type BuiltFile, builtFileOf } from './workspace-sources';

/** Whether the other packages of a workspace are used as they were built, as the program does, or from their source. */
export type WorkspaceMode = 'built' | 'source';

interface Scope {
  readonly options: ts.CompilerOptions;
  readonly host: ts.ModuleResolutionHost;
  readonly cache: ts.ModuleResolutionCache;
  /** The source behind each declaration file of a referenced project. */
  readonly sources: ReadonlyMap<string, string>;
}

/**
 * Finds the file behind an import, with the path aliases of the importing file's own tsconfig. It follows a bundler's
 * rules, which accept what the other modes do. A referenced project is read from its source, built or not.
 */
export class ModuleResolver {
  private readonly scopes = new Map<Tsconfig, Scope>();

  /** The builds of workspace packages in whose place their source has been given. */
  readonly bypassedBuilds = new Map<string, BuiltFile>();

  constructor(
    private readonly tsconfigs: Tsconfigs,
    private readonly workspace: WorkspaceMode,
  ) {}

  resolve(specifier: string, importer: string): ts.ResolvedModuleFull | undefined {
    const { options, host, cache, sources } = this.scopeOf(this.tsconfigs.governing(importer));
    const attempt = (mode: ts.ResolutionMode): ts.ResolvedModuleFull | undefined =>
      ts.resolveModuleName(specifier, importer, options, host, cache, undefined, mode).resolvedModule;
    const found = attempt(ts.ModuleKind.ESNext) ?? attempt(ts.ModuleKind.CommonJS);
    if (!found) return undefined;
    const file = canonicalPath(found.resolvedFileName);
    const source = sources.get(file) ?? this.bypassBuild(file, importer);
    if (source === undefined) return { ...found, resolvedFileName: file };
    return { resolvedFileName: source, extension: source.slice(source.lastIndexOf('.')) };
  }

  private bypassBuild(file: string, importer: string): string | undefined {
    const built = this.workspace === 'source' ? builtFileOf(file, importer, this.tsconfigs) : undefined;
    if (built) this.bypassedBuilds.set(file, built);
    return built?.source;
  }

  private scopeOf(config: Tsconfig): Scope {
    const known = this.scopes.get(config);
    if (known) return known;
    const options: ts.CompilerOptions = {
      ...config.parsed.options,
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      customConditions: ['node', ...(config.parsed.options.customConditions ?? [])],
      resolveJsonModule: true,
      traceResolution: false,
    };
    const sources = this.sourcesOfReferences(config);
    const host: ts.ModuleResolutionHost = {
      fileExists: (file) => ts.sys.fileExists(file) || (sources.size > 0 && sources.has(canonicalPath(file))),
      directoryExists: (folder) => sources.size > 0 || ts.sys.directoryExists(folder),
      readFile: readSourceIfPresent,
      realpath: canonicalPath,
    };
    const cache = ts.createModuleResolutionCache(dirname(config.file ?? '.'), (name) => name, options);
    const scope = { options, host, cache, sources };
    this.scopes.set(config, scope);
    return scope;
  }

  private sourcesOfReferences(config: Tsconfig): Map<string, string> {
    const sources = new Map<string, string>();
    for (const { parsed } of this.tsconfigs.referencesOf(config)) {
      for (const source of parsed.fileNames.filter((file) => !isDeclarationFile(file))) {
        const declaration = ts.getOutputFileNames(parsed, source, false).find(isDeclarationFile);
        if (declaration) sources.set(canonicalPath(declaration), canonicalPath(source));
      }
    }
    return sources;
  }
}
