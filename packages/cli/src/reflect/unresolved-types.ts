import { ts } from 'ts-morph';
import { describeDiagnostic, describePosition } from '../compiler/diagnostics';
import { isInstalled } from '../source/paths';
import { basesOf, followAlias, instanceTypeOf, nameOf } from './class-symbols';

/** Notices what the checker could not resolve. It treats that as `any`, which would give a wrong module unseen. */
export class UnresolvedTypes {
  readonly problems: string[] = [];
  private readonly checker: ts.TypeChecker;

  constructor(private readonly program: ts.Program) {
    this.checker = program.getTypeChecker();
  }

  checkMember(subject: string, symbol: ts.Symbol, type: ts.Type): void {
    const declaration = symbol.valueDeclaration;
    if (!declaration || isInstalled(declaration.getSourceFile().fileName) || !this.isUnresolved(type)) return;
    const written = (declaration as ts.PropertyDeclaration).type?.getText();
    this.report(declaration, `the type of ${subject}${written ? `, ${written},` : ''} does not resolve.`);
  }

  /** The members of a base that does not resolve would go missing. */
  checkBase(declaration: ts.ClassLikeDeclaration): void {
    const base = declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
    // A mixin extends whatever it is given, and that class is checked in its own right.
    if (!base || this.checker.getTypeAtLocation(base.expression).flags & ts.TypeFlags.TypeParameter) return;
    const [type] = basesOf(this.checker, instanceTypeOf(this.checker, declaration));
    if (type && !(type.flags & ts.TypeFlags.Any)) return;
    this.report(base, `the base class of ${nameOf(declaration)}, ${base.getText()}, has no known type.`);
  }

  /** A name that a context uses may have been meant for an entity class. */
  checkImport(name: ts.Identifier, symbol: ts.Symbol): void {
    const origin = symbol.declarations?.[0];
    const statement = origin && ts.findAncestor(origin, ts.isImportDeclaration);
    if (!statement || !/^\p{Lu}/u.test(name.text)) return;
    if (this.checker.isUnknownSymbol(followAlias(this.checker, symbol))) {
      this.report(name, `${name.text} does not resolve.`);
    }
  }

  private isUnresolved(type: ts.Type): boolean {
    if (type.isUnionOrIntersection()) return type.types.some((part) => this.isUnresolved(part));
    if (this.checker.isArrayType(type)) {
      const [element] = this.checker.getTypeArguments(type as ts.TypeReference);
      return element !== undefined && this.isErrorType(element);
    }
    return this.isErrorType(type);
  }

  private isErrorType(type: ts.Type): boolean {
    const { intrinsicName } = type as { intrinsicName?: string };
    return intrinsicName === 'error' || intrinsicName === 'unresolved';
  }

  /** Adds the compiler's own account, of that place or else of the file's imports, where it has one. */
  private report(node: ts.Node, problem: string): void {
    const file = node.getSourceFile();
    const diagnostics = this.program.getSemanticDiagnostics(file);
    const within = (place: ts.Node): ts.Diagnostic[] =>
      diagnostics.filter(({ start = -1 }) => start >= place.pos && start < place.end);
    const words = new Set(node.getText().split(/[^\p{ID_Continue}$]+/u));
    const suppliesName = (child: ts.Node): boolean =>
      ts.isIdentifier(child) ? words.has(child.text) : (child.forEachChild(suppliesName) ?? false);
    const [cause] = [node, ...file.statements.filter(ts.isImportDeclaration).filter(suppliesName)].flatMap(within);
    const detail = cause ? `\n    ${describeDiagnostic(cause)}` : '';
    this.problems.push(`${describePosition(file, node.getStart())}: ${problem}${detail}`);
  }
}
