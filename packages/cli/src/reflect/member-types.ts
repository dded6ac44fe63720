import type { ValueKind } from '@keelson/model';
import { ts } from 'ts-morph';
import { describeChoices } from './choices';
import type { ClassImport, MemberDescription } from './class-description';
import { classOf } from './class-symbols';

const MARKS: ReadonlyMap<string, ValueKind> = new Map([
  ['Json', 'json'],
  ['Double', 'double'],
  ['Vector', 'double'],
  ['Decimal', 'decimal'],
  ['Uuid', 'uuid'],
  ['DateOnly', 'dateOnly'],
]);

const PRIMITIVES: readonly (readonly [ts.TypeFlags, ValueKind])[] = [
  [ts.TypeFlags.StringLike, 'string'],
  [ts.TypeFlags.NumberLike, 'integer'],
  [ts.TypeFlags.BigIntLike, 'bigint'],
  [ts.TypeFlags.BooleanLike, 'boolean'],
];

const BUILT_INS: ReadonlyMap<string, ValueKind> = new Map([
  ['Date', 'timestamp'],
  ['Uint8Array', 'bytes'],
  ['Buffer', 'bytes'],
]);

/** A description, or why there is none: '' where the type's own text says enough. */
type Outcome = MemberDescription | string;

/** Turns the checker's type of a member into what the types module records. */
export class MemberTypes {
  private readonly checker: ts.TypeChecker;

  constructor(
    program: ts.Program,
    private readonly reach: (declaration: ts.ClassLikeDeclaration) => ClassImport | string,
    private readonly describesSets = true,
  ) {
    this.checker = program.getTypeChecker();
  }

  describe(type: ts.Type, member: ts.Symbol): MemberDescription {
    const { parts, optional, nullable } = splitUnion(type);
    const outcome =
      this.describeValue(parts, member) || this.describeArray(parts, member) || this.describeSet(parts, member);
    return {
      ...(typeof outcome === 'string' ? { unmappable: this.explain(type, outcome, member) } : outcome),
      optional: optional || member.flags & ts.SymbolFlags.Optional ? true : undefined,
      nullable: nullable || undefined,
    };
  }

  private explain(type: ts.Type, reason: string, member: ts.Symbol): string {
    const isVague = type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Null | ts.TypeFlags.Undefined);
    const text = this.checker.typeToString(isVague ? type : this.withoutEmpty(type));
    const isErased = isVague && member.valueDeclaration?.getSourceFile().isDeclarationFile;
    const why = reason || (isErased ? 'a declaration file keeps no types of private members' : '');
    return why ? `${text} (${why})` : text;
  }

  private withoutEmpty(type: ts.Type): ts.Type {
    return type.isUnion() ? type.getNonNullableType() : type;
  }

  private describeArray(parts: readonly ts.Type[], member: ts.Symbol): Outcome {
    const [only, ...others] = parts;
    const array = only && ingredientsOf(only).find((type) => this.checker.isArrayType(type));
    const [element] = array && others.length === 0 ? this.checker.getTypeArguments(array as ts.TypeReference) : [];
    if (!element) return '';
    const elements = splitUnion(element);
    const outcome = this.describeValue(elements.parts, member);
    if (typeof outcome === 'string') return outcome;
    if (ingredientsOf(element).some((part) => this.markOf(part) === 'Vector'))
      return { ...outcome, array: true, vector: true };
    return { ...outcome, array: true, nullableElements: elements.nullable || elements.optional || undefined };
  }

  /** Only a Set of entities or owned values is a collection. No column holds a Set. */
  private describeSet([only, ...others]: readonly ts.Type[], member: ts.Symbol): Outcome {
    const symbol = only?.getSymbol();
    const isSet = /^(Readonly)?Set$/.test(symbol?.name ?? '') && symbol?.declarations?.some(isAmbient);
    if (!this.describesSets || !isSet || others.length > 0) return '';
    const [element] = this.checker.getTypeArguments(only as ts.TypeReference);
    const outcome = element && !element.isUnion() ? this.describeValue([element], member) : '';
    if (typeof outcome === 'string') return outcome;
    return outcome.class ? { ...outcome, array: true, set: true } : '';
  }

  private describeValue(parts: readonly ts.Type[], member: ts.Symbol): Outcome {
    const kinds = new Set(parts.map((part) => this.kindOf(part)));
    const [kind] = kinds;
    if (kinds.size > 1) return '';
    if (kind === 'string' || kind === 'integer') return describeChoices(this.checker, kind, parts, member);
    if (kind === 'bytes' && parts.every(isBuffer)) return { kind, buffer: true };
    if (kind) return { kind };

    const [declaration, ...others] = new Set(parts.flatMap((part) => this.classesOf(part)));
    if (!declaration || others.length > 0 || parts.length > 1) return '';
    const target = this.reach(declaration);
    return typeof target === 'string' ? target : { class: target };
  }

  private kindOf(type: ts.Type): ValueKind | undefined {
    const ingredients = ingredientsOf(type);
    const marks = ingredients.map((ingredient) => this.markOf(ingredient));
    for (const [mark, kind] of MARKS) if (marks.includes(mark)) return kind;
    for (const ingredient of ingredients.map(withoutReadonly)) {
      const primitive = PRIMITIVES.find(([flags]) => ingredient.flags & flags);
      if (primitive) return primitive[1];
      const symbol = ingredient.getSymbol();
      // A user's own class may be called Date or Buffer. The built-in ones are interfaces.
      const isBuiltIn = symbol?.declarations?.some((d) => ts.isInterfaceDeclaration(d) && isAmbient(d));
      if (symbol && isBuiltIn && BUILT_INS.has(symbol.name)) return BUILT_INS.get(symbol.name);
    }
    return undefined;
  }

  private markOf(type: ts.Type): string | undefined {
    const property = type.flags & ts.TypeFlags.Object ? type.getProperty('__keelson') : undefined;
    const mark = property && this.checker.getTypeOfSymbol(property).getNonNullableType();
    return mark?.isStringLiteral() ? mark.value : undefined;
  }

  private classesOf(type: ts.Type): ts.ClassLikeDeclaration[] {
    const { isThisType } = type as { isThisType?: boolean };
    const actual = isThisType ? (type.getConstraint() ?? type) : type;
    return ingredientsOf(actual).flatMap((ingredient) => classOf(withoutReadonly(ingredient)) ?? []);
  }
}

function splitUnion(type: ts.Type): { parts: ts.Type[]; optional: boolean; nullable: boolean } {
  const all = type.isUnion() ? type.types : [type];
  return {
    parts: all.filter(({ flags }) => !(flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined))),
    optional: all.some(({ flags }) => flags & ts.TypeFlags.Undefined),
    nullable: all.some(({ flags }) => flags & ts.TypeFlags.Null),
  };
}

/** A branded type is an intersection of the real type and its brands. */
function ingredientsOf(type: ts.Type): readonly ts.Type[] {
  return type.isIntersection() ? type.types : [type];
}

function isBuffer(type: ts.Type): boolean {
  return ingredientsOf(type).some((ingredient) => withoutReadonly(ingredient).getSymbol()?.name === 'Buffer');
}

function withoutReadonly(type: ts.Type): ts.Type {
  return (type.aliasSymbol?.name === 'Readonly' && type.aliasTypeArguments?.[0]) || type;
}

function isAmbient(declaration: ts.Node): boolean {
  return declaration.getSourceFile().isDeclarationFile;
}
