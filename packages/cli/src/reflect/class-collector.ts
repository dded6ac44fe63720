import { ts } from 'ts-morph';
import { describePosition, refuseProblems } from '../compiler/diagnostics';
import type { ClassDescription, ClassImport, MemberDescription } from './class-description';
import type { ClassLocator } from './class-locator';
import { basesOf, classNamedBy, classOf, constructorOf, instanceTypeOf, nameOf } from './class-symbols';
import { dataMembersOf, modifiersOf } from './data-members';
import { MemberTypes } from './member-types';
import { UnresolvedTypes } from './unresolved-types';

/** Describes the classes of some files, and every class that their members, bases and contexts lead to. */
export class ClassCollector {
  private readonly checker: ts.TypeChecker;
  private readonly memberTypes: MemberTypes;
  private readonly unresolved: UnresolvedTypes;
  private readonly pending = new Set<ts.ClassLikeDeclaration>();

  constructor(
    private readonly program: ts.Program,
    private readonly locator: ClassLocator,
    describesSets: boolean,
  ) {
    this.checker = program.getTypeChecker();
    this.unresolved = new UnresolvedTypes(program);
    this.memberTypes = new MemberTypes(program, (declaration) => this.reach(declaration), describesSets);
  }

  collect(sources: readonly string[]): { classes: ClassDescription[]; notes: string[] } {
    const declared = sources.flatMap(
      (file) => this.program.getSourceFile(file)?.statements.filter(ts.isClassDeclaration) ?? [],
    );
    for (const declaration of declared) this.reach(declaration);
    for (const file of sources) for (const declaration of this.locator.exportsOf(file).keys()) this.reach(declaration);

    // By import, since a class of another package may be met both as source and as built. The source comes first.
    const classes = new Map<string, ClassDescription>();
    const leftOut = new Map<ts.ClassLikeDeclaration, string>();
    const bases = new Set<ts.ClassLikeDeclaration>();
    for (const declaration of this.pending) {
      const type = instanceTypeOf(this.checker, declaration);
      if (this.locator.isContext(type)) {
        this.reachArguments(declaration);
        for (const base of this.baseClassesOf(type)) this.reach(base);
        continue;
      }
      const location = this.locator.locate(declaration);
      if (typeof location === 'string') {
        leftOut.set(declaration, location);
        continue;
      }
      const key = JSON.stringify([location.specifier, location.path]);
      if (classes.has(key)) continue;
      this.unresolved.checkBase(declaration);
      for (const base of this.baseClassesOf(type)) {
        bases.add(base);
        if (typeof this.reach(base) === 'string' && !this.locator.isLibraryClass(base)) this.unresolved.checkBase(base);
      }
      classes.set(key, this.describe(declaration, type, location));
    }
    refuseProblems('Cannot reflect types that do not resolve:', this.unresolved.problems);

    const notes = [...leftOut]
      .filter(([declaration]) => !bases.has(declaration))
      .map(([declaration, reason]) => {
        const position = describePosition(declaration.getSourceFile(), declaration.getStart());
        return `${position}: ${nameOf(declaration)} is left out, since ${reason}.`;
      });
    return { classes: [...classes.values()], notes };
  }

  private reach(declaration: ts.ClassLikeDeclaration): ClassImport | string {
    if (this.locator.isLibraryClass(declaration)) return 'a class from a library';
    this.pending.add(declaration);
    return this.locator.locate(declaration);
  }

  /** A context leads to the classes that it passes to `set`, `entity` and the like. */
  private reachArguments(node: ts.Node): void {
    for (const argument of ts.isCallExpression(node) ? node.arguments : []) {
      const isName = ts.isIdentifier(argument) || ts.isPropertyAccessExpression(argument);
      const symbol = isName ? this.checker.getSymbolAtLocation(argument) : undefined;
      const declaration = symbol && classNamedBy(this.checker, symbol);
      if (declaration) this.reach(declaration);
      else if (symbol && ts.isIdentifier(argument)) this.unresolved.checkImport(argument, symbol);
    }
    node.forEachChild((child) => this.reachArguments(child));
  }

  private baseClassesOf(type: ts.Type): ts.ClassLikeDeclaration[] {
    return basesOf(this.checker, type).flatMap((base) => {
      const declaration = classOf(base);
      return [...(declaration ? [declaration] : []), ...this.baseClassesOf(base)];
    });
  }

  private describe(declaration: ts.ClassLikeDeclaration, type: ts.Type, location: ClassImport): ClassDescription {
    const members = new Map<string, MemberDescription>();
    for (const symbol of dataMembersOf(this.checker, type)) {
      const memberType = this.checker.getTypeOfSymbol(symbol);
      if (this.locator.isContext(memberType.getNonNullableType())) continue;
      this.unresolved.checkMember(`${location.name}.${symbol.name}`, symbol, memberType);
      members.set(symbol.name, { ...this.memberTypes.describe(memberType, symbol), ...modifiersOf(symbol) });
    }
    const parameters = constructorOf(this.checker, declaration)?.parameters.map(({ name, dotDotDotToken }) =>
      ts.isIdentifier(name) ? `${dotDotDotToken ? '...' : ''}${name.text}` : '{}',
    );
    return {
      class: location,
      name: location.name,
      abstract: ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Abstract ? true : undefined,
      constructorParameters: parameters?.length ? parameters : undefined,
      members,
    };
  }
}
