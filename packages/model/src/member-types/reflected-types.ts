import type { EntityClass, ValueKind } from '../metadata/value-type';

/** What `keelson reflect` writes and `conventions.useTypes` reads. A stored format: change it only with `version`. */
export interface ReflectedTypes {
  readonly version: 1;
  /** A function, so that the module may be part of an import cycle. */
  readonly classes: () => readonly ReflectedClass[];
}

/** One class, as the type checker saw it. */
export interface ReflectedClass {
  readonly class: EntityClass;
  /** The name in the source, which survives a minifier. */
  readonly name: string;
  readonly abstract?: true;
  /** The names of the constructor's parameters, when it has any. */
  readonly constructorParameters?: readonly string[];
  /** Every instance field and accessor in declaration order, inherited ones first, with generics resolved. */
  readonly members: Readonly<Record<string, ReflectedMember>>;
}

/** One member. Exactly one of `kind`, `class` and `unmappable` is set. */
export interface ReflectedMember {
  readonly kind?: ValueKind;
  /** The class of a navigation or an owned value. */
  readonly class?: EntityClass;
  /** The text of a type that has no column of its own, with the reason where it is not plain. */
  readonly unmappable?: string;
  /** Bytes that are declared as Node's `Buffer`. */
  readonly buffer?: true;
  readonly array?: true;
  /** An array of numbers that is declared as a `Vector`. */
  readonly vector?: true;
  /** With `class` and `array`: the collection is a `Set`. */
  readonly set?: true;
  /** The elements of the array may be null. */
  readonly nullableElements?: true;
  /** Declared with `?` or `| undefined`. */
  readonly optional?: true;
  /** Declared with `| null`. */
  readonly nullable?: true;
  /** An enum, or a union of string literals, in which each literal names itself. */
  readonly enum?: { readonly name?: string; readonly members: Readonly<Record<string, string | number>> };
  /** Declared `private` or `protected`: a backing field, or mapped only on request. */
  readonly hidden?: true;
  /** Absent for a field. */
  readonly accessor?: 'get' | 'set' | 'get-set';
}
