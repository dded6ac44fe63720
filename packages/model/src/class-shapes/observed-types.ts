import { designTypeOf } from '../decorators/registry';
import type { ReflectedMember } from '../member-types/reflected-types';
import { kindOfClass } from '../member-types/scalar-type';
import type { EntityClass } from '../metadata/value-type';

/** What can be seen of a member's type at run time. None of `kind`, `class` and `unmappable` is set when nothing tells. */
export interface ObservedType extends ReflectedMember {
  /** The compiler's metadata says `Object`, as it does for `string | null`. */
  readonly union?: true;
}

/** The type that a member's `design:type` and initial value show. */
export function observeType(
  entityClass: EntityClass,
  name: string,
  isDecorated: boolean,
  initial: unknown,
): ObservedType {
  const designType = isDecorated ? designTypeOf(entityClass, name) : undefined;
  const union = typeof designType === 'function' && designType.name === 'Object';
  const hasValue = initial !== undefined && initial !== null;
  const type =
    typeOfClass(designType) ?? (hasValue ? typeOfClass(Object.getPrototypeOf(initial)?.constructor) : undefined);
  if (initial === null) return { ...type, nullable: true };
  return type ?? (union ? { union } : {});
}

/** What a constructor, from the compiler's metadata or from a value, tells of a member's type. */
export function typeOfClass(type: unknown): ReflectedMember | undefined {
  if (typeof type !== 'function' || type.name === 'Object') return undefined;
  const kind = kindOfClass(type);
  if (kind) return type.name === 'Buffer' ? { kind, buffer: true } : { kind };
  if (type.name === 'Array') return { array: true };
  // Its elements' class is still to be told, by `@Navigation` or a fluent call.
  if (type.name === 'Set') return { unmappable: 'Set', set: true };
  return Reflect.get(globalThis, type.name) === type ? { unmappable: type.name } : { class: type as EntityClass };
}

/** The accessors of a class and its bases. */
export function accessorsOf(chain: readonly EntityClass[]): Map<string, NonNullable<ReflectedMember['accessor']>> {
  const accessors = new Map<string, NonNullable<ReflectedMember['accessor']>>();
  for (const { prototype } of chain) {
    for (const name of Object.getOwnPropertyNames(prototype)) {
      const { get, set } = Object.getOwnPropertyDescriptor(prototype, name) ?? {};
      if (get || set) accessors.set(name, get && set ? 'get-set' : get ? 'get' : 'set');
    }
  }
  return accessors;
}
