import { ts } from 'ts-morph';
import type { MemberDescription } from './class-description';
import { basesOf, isHidden } from './class-symbols';

/** The fields and accessors of an instance type that can hold data: inherited ones first, then in declaration order. */
export function dataMembersOf(checker: ts.TypeChecker, type: ts.Type): ts.Symbol[] {
  const byName = new Map(type.getProperties().map((symbol) => [symbol.escapedName, symbol]));
  return [...new Set(namesInOrder(checker, type))]
    .flatMap((name) => byName.get(name) ?? [])
    .filter((symbol) => holdsData(checker, symbol));
}

/** Whether a member is hidden, and whether it is an accessor. */
export function modifiersOf(symbol: ts.Symbol): Pick<MemberDescription, 'hidden' | 'accessor'> {
  const declarations = symbol.declarations ?? [];
  const isAutomatic = declarations.some(ts.isAutoAccessorPropertyDeclaration);
  const gets = isAutomatic || declarations.some(ts.isGetAccessor);
  const sets = isAutomatic || declarations.some(ts.isSetAccessor);
  return {
    hidden: declarations.length > 0 && declarations.every(isHidden) ? true : undefined,
    accessor: gets && sets ? 'get-set' : gets ? 'get' : sets ? 'set' : undefined,
  };
}

function namesInOrder(checker: ts.TypeChecker, type: ts.Type): ts.__String[] {
  // A mixin's type lists the mixin before the base that it was given.
  const bases = type.isIntersection() ? [...type.types].reverse() : basesOf(checker, type);
  return [...bases.flatMap((base) => namesInOrder(checker, base)), ...type.getProperties().map((s) => s.escapedName)];
}

function holdsData(checker: ts.TypeChecker, symbol: ts.Symbol): boolean {
  // The compiler's names for `#private` and symbol-keyed members, which Keelson cannot reach.
  if (/^__[#@]/.test(symbol.escapedName as string) || symbol.name === '#private') return false;
  if (symbol.flags & ts.SymbolFlags.Method) return false;
  const type = checker.getTypeOfSymbol(symbol).getNonNullableType();
  return !(type.isUnion() ? type.types : [type]).every(isFunction);
}

function isFunction(type: ts.Type): boolean {
  const isCallable = type.getCallSignatures().length + type.getConstructSignatures().length > 0;
  return isCallable || (type.getSymbol()?.name === 'Function' && type.getProperty('apply') !== undefined);
}
