import { dirname } from 'node:path';
import { Project, ts } from 'ts-morph';
import { canonicalPath, isDeclarationFile, isInstalled, isTypeScript } from '../source/paths';
import { readSourceIfPresent } from '../source/read-source';
import { ModuleResolver, type WorkspaceMode } from './module-resolver';
import { type Tsconfig, Tsconfigs } from './tsconfigs';

/** Where ts-morph serves the standard library from. No such folder is on disk. */
const LIBRARY_FOLDER = '/node_modules/typescript/lib';

let library: ts.ModuleResolutionHost | undefined;

/** Kept between programs, since parsing the standard library and Node's types is most of the cost of one. */
const parsedFiles = new Map<string, ts.SourceFile>();

/** The command's own TypeScript compiler, over a user's files. It remembers tsconfigs and imports: make one per job. */
export class Compiler {
  readonly tsconfigs: Tsconfigs;
  readonly resolver: ModuleResolver;

  constructor(
    private readonly root: string,
    workspace: WorkspaceMode = 'built',
  ) {
    this.tsconfigs = new Tsconfigs(canonicalPath(root));
    this.resolver = new ModuleResolver(this.tsconfigs, workspace);
  }

  /** A program of these files, what they import, and the project's ambient declarations. `blank` is read as empty. */
  createProgram(files: readonly string[], config: Tsconfig, overrides: ts.CompilerOptions, blank?: string): ts.Program {
    const { parsed } = config;
    const options: ts.CompilerOptions = {
      ...parsed.options,
      // Before TypeScript 6 these were found unasked.
      types: parsed.options.types ?? ['node'],
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      module: ts.ModuleKind.Preserve,
      skipLibCheck: true,
      ...overrides,
    };
    const host: ts.CompilerHost = {
      fileExists: ts.sys.fileExists,
      directoryExists: ts.sys.directoryExists,
      getDirectories: ts.sys.getDirectories,
      readFile: readSourceIfPresent,
      realpath: canonicalPath,
      writeFile: () => {},
      getCurrentDirectory: () => (config.file === undefined ? this.root : dirname(config.file)),
      getCanonicalFileName: (name) => name,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      getDefaultLibLocation: () => LIBRARY_FOLDER,
      getDefaultLibFileName: () => `${LIBRARY_FOLDER}/lib.esnext.full.d.ts`,
      getSourceFile: (file, settings) =>
        parse(file, file === blank ? 'export {};' : readText(file), settings as ts.CreateSourceFileOptions),
      resolveModuleNameLiterals: (literals, importer) =>
        literals.map(({ text }) => ({ resolvedModule: this.resolver.resolve(text, importer) })),
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
    };
    const ambient = options.noResolve ? [] : parsed.fileNames.filter(isDeclarationFile);
    return ts.createProgram([...files, ...ambient], options, host);
  }

  /** A program of one file, which knows no other's types. */
  createIsolatedProgram(file: string, config: Tsconfig, overrides: ts.CompilerOptions): ts.Program {
    const alone = { isolatedModules: true, noResolve: true, noLib: true, lib: undefined, types: [] };
    return this.createProgram([file], config, { ...overrides, ...alone });
  }

  /** These files, and the user's own TypeScript that they import, directly or not. */
  sourcesReachedFrom(files: Iterable<string>): Set<string> {
    const reached = new Set(files);
    for (const importer of reached) {
      for (const { file } of this.importsOf(importer)) {
        if (file && isTypeScript(file) && !isDeclarationFile(file) && !isInstalled(file)) reached.add(file);
      }
    }
    return reached;
  }

  /** The files that a file imports, as far as they can be found. */
  importsOf(file: string): { readonly specifier: string; readonly file: string | undefined }[] {
    return ts.preProcessFile(readSourceIfPresent(file) ?? '', true, true).importedFiles.map(({ fileName }) => ({
      specifier: fileName,
      file: this.resolver.resolve(fileName, file)?.resolvedFileName,
    }));
  }
}

function readText(file: string): string | undefined {
  if (!file.startsWith(LIBRARY_FOLDER)) return readSourceIfPresent(file);
  library ??= new Project({ useInMemoryFileSystem: true }).getModuleResolutionHost();
  return library.fileExists(file) ? library.readFile(file) : undefined;
}

function parse(
  file: string,
  text: string | undefined,
  settings: ts.CreateSourceFileOptions,
): ts.SourceFile | undefined {
  if (text === undefined) return undefined;
  const known = parsedFiles.get(file);
  if (known?.text === text) return known;
  // Without a format of its own, an .mts file too compiles to what the options say.
  const parsed = ts.createSourceFile(file, text, { ...settings, impliedNodeFormat: undefined }, true);
  // How source is bound depends on the options, which differ between programs.
  if (isDeclarationFile(file)) parsedFiles.set(file, parsed);
  return parsed;
}
