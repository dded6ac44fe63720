import { basename } from 'node:path';
import { ts } from 'ts-morph';
import type { Compiler } from '../compiler/compiler';
import { type ImportEnding, importEndingFor, relativeSpecifier } from '../compiler/import-style';
import type { Package } from '../source/package-manifest';
import { isInstalled } from '../source/paths';
import { UsageError } from '../usage-error';
import type { ClassImport } from './class-description';
import { basesOf, classOf, constructorOf, exportedClasses, isHidden, nameOf } from './class-symbols';
import type { PackageEntries } from './package-entries';

type Route = Pick<ClassImport, 'specifier' | 'path'>;

const OWN_PACKAGES = /^(keelson|@keelson\/(orm|model|postgres|schema|migrations))$/;

/** Says how the types module can import each class, or why it cannot. */
export class ClassLocator {
  private readonly checker: ts.TypeChecker;
  private readonly ending: ImportEnding;
  private readonly exports = new Map<string, ReturnType<typeof exportedClasses>>();
  private readonly located = new Map<ts.ClassLikeDeclaration, ClassImport | string>();
  private specifiersInUse: string[] | undefined;

  constructor(
    private readonly program: ts.Program,
    private readonly compiler: Compiler,
    private readonly packages: PackageEntries,
    private readonly out: string,
    private readonly sources: readonly string[],
  ) {
    this.checker = program.getTypeChecker();
    const neighbours = sources.filter((file) => !packages.foreignPackageOf(file));
    this.ending = importEndingFor(compiler, out, neighbours);
  }

  /** The import, or the reason that there is none. */
  locate(declaration: ts.ClassLikeDeclaration): ClassImport | string {
    let result = this.located.get(declaration);
    if (result === undefined) {
      const route = this.route(declaration);
      const creator = constructorOf(this.checker, declaration);
      const hasHiddenConstructor = creator !== undefined && isHidden(creator);
      result = typeof route === 'string' ? route : { ...route, name: nameOf(declaration), hasHiddenConstructor };
      this.located.set(declaration, result);
    }
    return result;
  }

  /** Whether instances of `type` are a `DbContext`. */
  isContext(type: ts.Type): boolean {
    const declaration = classOf(type);
    if (declaration?.name?.text === 'DbContext' && this.isKeelsons(declaration)) return true;
    return basesOf(this.checker, type).some((base) => this.isContext(base));
  }

  /** Whether a class comes from a library, as a date or decimal class does, rather than from the user's model. */
  isLibraryClass(declaration: ts.ClassLikeDeclaration): boolean {
    const { fileName } = declaration.getSourceFile();
    if (this.isKeelsons(declaration)) return true;
    if (!isInstalled(fileName)) return false;
    const owner = this.packages.packageOf(fileName);
    if (owner?.manifest.dependencies?.keelson ?? owner?.manifest.peerDependencies?.keelson) return false;
    return !owner || !this.isListed(owner);
  }

  /** The classes that a file exports. */
  exportsOf(fileName: string): ReturnType<typeof exportedClasses> {
    let found = this.exports.get(fileName);
    if (!found) {
      const file = this.program.getSourceFile(fileName);
      found = file ? exportedClasses(this.checker, file) : new Map();
      this.exports.set(fileName, found);
    }
    return found;
  }

  private isKeelsons(declaration: ts.Node): boolean {
    return OWN_PACKAGES.test(this.packages.foreignPackageOf(declaration.getSourceFile().fileName)?.manifest.name ?? '');
  }

  private isListed(owner: Package): boolean {
    return this.sources.some((file) => this.packages.packageOf(file)?.folder === owner.folder);
  }

  private route(declaration: ts.ClassLikeDeclaration): Route | string {
    const { fileName } = declaration.getSourceFile();
    const owner = this.packages.foreignPackageOf(fileName);
    if (owner) return this.routeIntoPackage(declaration, owner);
    const path = this.exportsOf(fileName).get(declaration);
    if (!path) return `${basename(fileName)} does not export the class`;
    return { specifier: relativeSpecifier(this.out, fileName, this.ending), path };
  }

  private routeIntoPackage(declaration: ts.ClassLikeDeclaration, owner: Package): Route | string {
    const { fileName } = declaration.getSourceFile();
    const { name } = owner.manifest;
    const entries = this.packages.entriesFor(fileName, this.findSpecifiersInUse());
    if (entries.length === 0 && this.sources.includes(fileName)) {
      throw new UsageError(
        `${nameOf(declaration)} is in the package ${name}, which ${basename(this.out)} cannot import. ` +
          `Add ${name} to the dependencies and build it, or write a types module inside that package.`,
      );
    }
    const routes = entries.flatMap(({ specifier, file }) =>
      [...this.exportsOf(file)].map(([exported, path]) => ({ exported, route: { specifier, path } })),
    );
    const exact = routes.find(({ exported }) => exported === declaration);
    if (exact) return exact.route;

    // The package is imported as built, while its source was listed: the class is known by name, then by file.
    const built = routes.filter(
      ({ exported }) =>
        exported.getSourceFile().isDeclarationFile &&
        !declaration.getSourceFile().isDeclarationFile &&
        nameOf(exported) === nameOf(declaration),
    );
    const likeness = ({ exported }: (typeof built)[number]): number =>
      sharedTail(exported.getSourceFile().fileName, fileName);
    return built.sort((a, b) => likeness(b) - likeness(a))[0]?.route ?? `the package ${name} does not export the class`;
  }

  private findSpecifiersInUse(): string[] {
    this.specifiersInUse ??= this.program
      .getSourceFiles()
      .filter(({ fileName }) => fileName !== this.out && !isInstalled(fileName))
      .flatMap(({ fileName }) => this.compiler.importsOf(fileName).map(({ specifier }) => specifier))
      .filter((specifier) => !ts.isExternalModuleNameRelative(specifier))
      .sort();
    return this.specifiersInUse;
  }
}

/** How many trailing parts two paths have in common, their extensions aside. */
function sharedTail(left: string, right: string): number {
  const [a = [], b = []] = [left, right].map((path) =>
    path
      .replace(/(\.d)?\.\w+$/, '')
      .split('/')
      .reverse(),
  );
  return a.findIndex((part, index) => part !== b[index]);
}
