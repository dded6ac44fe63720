import { ts } from 'ts-morph';
import type { MemberDescription } from './class-description';
import { followAlias } from './class-symbols';

/** Describes a string or number member, with the values that an enum or a union of literals limits it to. */
export function describeChoices(
  checker: ts.TypeChecker,
  kind: 'string' | 'integer',
  parts: readonly ts.Type[],
  member: ts.Symbol,
): MemberDescription {
  const values = parts.flatMap((part) => (part.isStringLiteral() || part.isNumberLiteral() ? [part.value] : []));
  if (values.some((value) => typeof value === 'number' && !Number.isInteger(value))) return { kind: 'double' };
  if (values.length < parts.length) return { kind };

  const [declaration, ...otherEnums] = new Set(parts.map(enumOf));
  if (declaration && otherEnums.length === 0) {
    const members = new Map<string, string | number>();
    for (const symbol of checker.getSymbolAtLocation(declaration.name)?.exports?.values() ?? []) {
      const node = symbol.valueDeclaration;
      const value = node && ts.isEnumMember(node) ? checker.getConstantValue(node) : undefined;
      if (value !== undefined && values.includes(value)) members.set(symbol.name, value);
    }
    return { kind, enum: { name: declaration.name.text, members } };
  }
  // One literal is what `readonly kind = 'boat'` infers, and no list of choices.
  if (kind === 'integer' || values.length === 1) return { kind };

  // The checker orders a union by when it first met each literal, anywhere. A native enum needs the order as written.
  const written = member.valueDeclaration ? literalsIn(checker, member.valueDeclaration, new Set()) : [];
  const labels = values.map(String).sort();
  const ordered = [...written.filter((label) => labels.includes(label)), ...labels];
  return { kind, enum: { name: aliasName(checker, member), members: new Map(ordered.map((label) => [label, label])) } };
}

function enumOf(type: ts.Type): ts.EnumDeclaration | undefined {
  const declaration = type.getSymbol()?.valueDeclaration;
  const node = declaration && ts.isEnumMember(declaration) ? declaration.parent : declaration;
  // An enum may be declared in several pieces; the first stands for all.
  return node && ts.isEnumDeclaration(node)
    ? node.getSourceFile().statements.find((s): s is ts.EnumDeclaration => isPieceOf(s, node)) || node
    : undefined;
}

function isPieceOf(statement: ts.Statement, piece: ts.EnumDeclaration): boolean {
  return (
    ts.isEnumDeclaration(statement) && statement.parent === piece.parent && statement.name.text === piece.name.text
  );
}

/** The string literals in a declaration's type, through the aliases and constants that it names. */
function literalsIn(checker: ts.TypeChecker, declaration: ts.Node, seen: Set<ts.Node>): string[] {
  if (seen.has(declaration)) return [];
  seen.add(declaration);
  const found: string[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isStringLiteralLike(node)) found.push(node.text);
    for (const named of ts.isIdentifier(node) ? declarationsOf(checker, node) : []) {
      const isFollowed = ts.isTypeAliasDeclaration(named) || ts.isVariableDeclaration(named);
      if (isFollowed) found.push(...literalsIn(checker, named, seen));
    }
    node.forEachChild(visit);
  };
  const { type, initializer } = declaration as ts.VariableDeclaration;
  const start = type ?? initializer;
  if (start) visit(start);
  return found;
}

/** `Rig` for a member declared as `Rig`, `Rig | null` or `Rig[]`. */
function aliasName(checker: ts.TypeChecker, member: ts.Symbol): string | undefined {
  let node = (member.valueDeclaration as ts.PropertyDeclaration | undefined)?.type;
  while (node && !ts.isTypeReferenceNode(node)) {
    if (ts.isUnionTypeNode(node)) {
      const present = node.types.filter((part) => !/^(null|undefined)$/.test(part.getText()));
      node = present.length === 1 ? present[0] : undefined;
    } else if (ts.isArrayTypeNode(node)) node = node.elementType;
    else node = ts.isTypeOperatorNode(node) || ts.isParenthesizedTypeNode(node) ? node.type : undefined;
  }
  if (!node || node.typeArguments) return undefined;
  return declarationsOf(checker, node.typeName).find(ts.isTypeAliasDeclaration)?.name.text;
}

function declarationsOf(checker: ts.TypeChecker, name: ts.Node): readonly ts.Declaration[] {
  const symbol = checker.getSymbolAtLocation(name);
  return (symbol && followAlias(checker, symbol).declarations) ?? [];
}
