import type { QualifiedName } from '@keelson/schema';
import { camelCase, pascalCase, startingWithLetter, wordsOf } from '../names/casing';
import { plural } from '../names/inflection';
import { NamePool } from '../names/name-pool';

/** What the generated files import or declare, globals that a class would hide, and names that Windows denies to files. */
const RESERVED_TYPES =
  `Context DbContext EntityTypeBuilder EntityTypeConfiguration ModelBuilder ConventionsBuilder DeleteBehavior ReflectedTypes DateOnly Decimal Double
  Json Uuid Array BigInt Boolean Buffer Date Error Function Infinity Map Math NaN Number Object Omit Partial Pick Promise
  Proxy Readonly Record Reflect RegExp Required Set String Symbol Uint8Array WeakMap Index Con Prn Aux Nul`.split(
    /\s+/,
  );

/** Names for classes and enums, which are also their files' names, and for the context's sets. */
export class TypeNames {
  readonly #reserved = new NamePool(RESERVED_TYPES);
  readonly #types = new NamePool(RESERVED_TYPES);
  readonly #sets: NamePool;

  constructor(contextMembers: Iterable<string>) {
    this.#sets = new NamePool(contextMembers);
  }

  /** `suffix` says what the thing is, where its plain name is taken. */
  type(object: QualifiedName, words: readonly string[], suffix: 'Entity' | 'Enum' | 'View'): string {
    const name = pascalCase(startingWithLetter(words, suffix.toLowerCase()));
    if (!this.#reserved.isFree(name)) return this.#types.take(name + suffix);
    const withSchema = pascalCase(startingWithLetter([...wordsOf(object.schema ?? ''), ...words], 'schema'));
    return this.#types.take(
      name,
      ...(object.schema ? [withSchema] : []),
      ...(suffix === 'Entity' ? [] : [name + suffix]),
    );
  }

  /** To be asked once every class and enum has its name. */
  configuration(className: string): string {
    return this.#types.take(`${className}Configuration`, `${className}Mapping`);
  }

  set(words: readonly string[], className: string): string {
    const name = camelCase(plural(startingWithLetter(words, 'entity')));
    return this.#sets.take(name, camelCase(plural(wordsOf(className))), `${name}Set`);
  }
}
