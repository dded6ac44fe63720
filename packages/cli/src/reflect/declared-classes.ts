import type { DeclaredClass, DeclaredMember, EntityClass, UnreflectedClass } from '@keelson/model';
import { ts } from 'ts-morph';
import type { Compiler } from '../compiler/compiler';
import { canonicalPath, isInstalled, isTypeScript, relativePath } from '../source/paths';
import { instanceTypeOf, isHidden, nameOf } from './class-symbols';
import { dataMembersOf } from './data-members';
import { STRICT } from './generate-module';
import { MemberTypes } from './member-types';

/** Finds running classes in the source that the entry files lead to, and reads the declared types of their members. */
export function declaredClasses(
  compiler: Compiler,
  entries: readonly string[],
  classes: readonly UnreflectedClass[],
): Map<EntityClass, DeclaredClass> {
  const roots = entries.filter(isTypeScript);
  if (roots[0] === undefined) return new Map();
  const program = compiler.createProgram(roots, compiler.tsconfigs.governing(roots[0]), STRICT);
  const checker = program.getTypeChecker();
  const declarations = program
    .getSourceFiles()
    .flatMap((file) => (program.isSourceFileDefaultLibrary(file) ? [] : classesIn(file)));
  const memberTypes = new MemberTypes(program, (declaration) => ({
    specifier: '',
    path: [''],
    name: nameOf(declaration),
    hasHiddenConstructor: false,
  }));

  const declared = new Map<EntityClass, DeclaredClass>();
  for (const running of classes) {
    const declaration = declarationOf(checker, declarations, running);
    if (!declaration) continue;
    const symbols = dataMembersOf(checker, instanceTypeOf(checker, declaration));
    declared.set(
      running.class,
      new Map(
        symbols.flatMap((symbol) => {
          const node = symbol.valueDeclaration;
          return node ? [[symbol.name, describe(checker, memberTypes, symbol, node)] as const] : [];
        }),
      ),
    );
  }
  return declared;
}

function classesIn(file: ts.SourceFile): ts.ClassLikeDeclaration[] {
  if (isInstalled(file.fileName)) return file.statements.filter(ts.isClassDeclaration);
  const found: ts.ClassLikeDeclaration[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isClassLike(node)) found.push(node);
    node.forEachChild(visit);
  };
  visit(file);
  return found;
}

/** By name, and among namesakes by where the decorators ran and by the members. A default export has no name to go by. */
function declarationOf(
  checker: ts.TypeChecker,
  declarations: readonly ts.ClassLikeDeclaration[],
  running: UnreflectedClass,
): ts.ClassLikeDeclaration | undefined {
  const files = new Set(running.files.map(canonicalPath));
  const isInFile = (declaration: ts.Node): boolean => files.has(declaration.getSourceFile().fileName);
  const countMembers = (declaration: ts.ClassLikeDeclaration): number => {
    const type = instanceTypeOf(checker, declaration);
    return running.members.filter((name) => type.getProperty(name)).length;
  };
  const candidates = declarations
    .filter((each) => nameOf(each) === running.class.name || (!each.name && isInFile(each)))
    .map((declaration) => ({ declaration, members: countMembers(declaration) }))
    .filter(
      ({ declaration, members }) =>
        !isInstalled(declaration.getSourceFile().fileName) || members === running.members.length,
    )
    .map(({ declaration, members }) => ({ declaration, score: members * 2 + Number(isInFile(declaration)) }))
    .sort((a, b) => b.score - a.score);
  const [best, second] = candidates;
  return best?.score === second?.score ? undefined : best?.declaration;
}

function describe(
  checker: ts.TypeChecker,
  memberTypes: MemberTypes,
  symbol: ts.Symbol,
  node: ts.Declaration,
): DeclaredMember {
  const type = checker.getTypeOfSymbol(symbol);
  const { class: target, enum: choices, ...plain } = memberTypes.describe(type, symbol);
  const file = node.getSourceFile();
  const { line } = file.getLineAndCharacterOfPosition((ts.getNameOfDeclaration(node) ?? node).getStart());
  const written = (node as ts.PropertyDeclaration).type?.getText().replace(/\s+/g, ' ');
  const isMarkedOptional = symbol.flags & ts.SymbolFlags.Optional && !written?.includes('undefined');
  const isOnlyDeclared =
    ts.canHaveModifiers(node) && ts.getModifiers(node)?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword);
  return {
    ...plain,
    className: target?.name,
    enum: choices && { name: choices.name, members: Object.fromEntries(choices.members) },
    text: written === undefined ? checker.typeToString(type) : written + (isMarkedOptional ? ' | undefined' : ''),
    place: `${relativePath('.', file.fileName)}:${line + 1}`,
    isField: ts.isPropertyDeclaration(node) && !isHidden(node) && !isOnlyDeclared && !isInstalled(file.fileName),
  };
}
