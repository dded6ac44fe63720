import { basename } from 'node:path';
import { ts } from 'ts-morph';

/** The class of which `type` is an instance. */
export function classOf(type: ts.Type): ts.ClassLikeDeclaration | undefined {
  const isInstance =
    type.flags & ts.TypeFlags.Object && !((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Anonymous);
  return isInstance ? type.getSymbol()?.declarations?.find(ts.isClassLike) : undefined;
}

/** The type of a class's instances. */
export function instanceTypeOf(checker: ts.TypeChecker, declaration: ts.ClassLikeDeclaration): ts.Type {
  const keyword = declaration.getChildren().find(({ kind }) => kind === ts.SyntaxKind.ClassKeyword) as ts.Node;
  return checker.getDeclaredTypeOfSymbol(checker.getSymbolAtLocation(keyword) as ts.Symbol);
}

/** The base types of an instance type, or the parts of one that a mixin made. */
export function basesOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  if (type.isIntersection()) return type.types;
  const declared = (type as ts.TypeReference).target ?? type;
  return declared.isClassOrInterface() ? checker.getBaseTypes(declared) : [];
}

/** What a name stands for, through imports and re-exports. */
export function followAlias(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** The class that a name stands for: a declared one, or a class expression in a constant. */
export function classNamedBy(checker: ts.TypeChecker, symbol: ts.Symbol): ts.ClassLikeDeclaration | undefined {
  const declaration = followAlias(checker, symbol).valueDeclaration;
  const node = declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : declaration;
  return node && ts.isClassLike(node) ? node : undefined;
}

/** The class's name; for one without, that of its constant, or else of its file. */
export function nameOf(declaration: ts.ClassLikeDeclaration): string {
  if (declaration.name) return declaration.name.text;
  if (ts.isVariableDeclaration(declaration.parent)) return declaration.parent.name.getText();
  const [stem = ''] = basename(declaration.getSourceFile().fileName).split('.');
  return stem.replace(/(?:^|[-_ ]+)(.)/gu, (_, initial: string) => initial.toUpperCase());
}

/** Whether a declaration is `private` or `protected`. */
export function isHidden(declaration: ts.Declaration): boolean {
  return (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;
}

/** The constructor that runs for a class, which may be inherited. */
export function constructorOf(
  checker: ts.TypeChecker,
  declaration: ts.ClassLikeDeclaration,
): ts.SignatureDeclaration | undefined {
  const classType = checker.getTypeOfSymbol(instanceTypeOf(checker, declaration).symbol);
  const signature = classType.getConstructSignatures().at(-1)?.declaration;
  if (!signature || ts.isJSDocSignature(signature)) return undefined;
  if (!ts.isConstructorDeclaration(signature)) return signature;
  return signature.parent.members.filter(ts.isConstructorDeclaration).find(({ body }) => body) ?? signature;
}

/** Every class that a module exports as a value, with the names that lead to it. */
export function exportedClasses(
  checker: ts.TypeChecker,
  file: ts.SourceFile,
): Map<ts.ClassLikeDeclaration, [string, ...string[]]> {
  const found = new Map<ts.ClassLikeDeclaration, [string, ...string[]]>();
  const root = checker.getSymbolAtLocation(file);
  const modules = new Map<ts.Symbol, string[]>(root ? [[root, []]] : []);
  for (const [module, prefix] of modules) {
    // A module's type has the exports that exist at run time, and none of those from `export type`.
    const values = checker.getTypeOfSymbol(module);
    for (const exported of checker.getExportsOfModule(module)) {
      if (!checker.getPropertyOfType(values, exported.name)) continue;
      const path = [...prefix, exported.name] as unknown as [string, ...string[]];
      const declaration = classNamedBy(checker, exported);
      const target = followAlias(checker, exported);
      if (declaration && !found.has(declaration)) found.set(declaration, path);
      if (target.flags & ts.SymbolFlags.ValueModule && !modules.has(target)) modules.set(target, path);
    }
  }
  return found;
}
