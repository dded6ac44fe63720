import type { ReflectedClass, ReflectedMember } from '@keelson/model';

/** How the types module reaches a class. */
export interface ClassImport {
  readonly specifier: string;
  /** The export's name, then the names within it when that is a namespace. */
  readonly path: readonly [string, ...string[]];
  /** The name in the source. */
  readonly name: string;
  /** TypeScript does not let such a class pass for a constructor. */
  readonly hasHiddenConstructor: boolean;
}

/** A `ReflectedMember` that has yet to be printed. */
export interface MemberDescription extends Omit<ReflectedMember, 'class' | 'enum'> {
  readonly class?: ClassImport;
  readonly enum?: { readonly name?: string; readonly members: ReadonlyMap<string, string | number> };
}

/** A `ReflectedClass` that has yet to be printed. */
export interface ClassDescription extends Omit<ReflectedClass, 'class' | 'members'> {
  readonly class: ClassImport;
  readonly members: ReadonlyMap<string, MemberDescription>;
}
