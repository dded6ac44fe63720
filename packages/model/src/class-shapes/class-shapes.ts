import type { TypeSettings } from '../configuration/setting-values';
import type { TypeConfiguration } from '../configuration/type-configuration';
import { decoratorsOf } from '../decorators/registry';
import type { ReflectedClass, ReflectedTypes } from '../member-types/reflected-types';
import type { EntityClass } from '../metadata/value-type';
import type { Claim } from '../precedence/claim';
import { accessorsOf, type ObservedType, observeType } from './observed-types';
import { probe } from './probe';
import { describeStaleness } from './staleness';

/** What is known of a class before any setting is decided. */
export interface ClassShape {
  readonly class: EntityClass;
  readonly name: string;
  readonly isAbstract: boolean;
  /** Its types come from `keelson reflect`, and so are exact. */
  readonly isReflected: boolean;
  /** False when it is not reflected and could not be constructed, so that only decorated members are seen. */
  readonly isComplete: boolean;
  /** Its bases and itself, the furthest first. */
  readonly chain: readonly EntityClass[];
  /** What the decorators along the chain have said. */
  readonly decorators: readonly TypeConfiguration[];
  readonly members: ReadonlyMap<string, ObservedType>;
  /** What a member of a new instance holds. */
  initialValue(name: string): unknown;
  readonly constructorParameters: readonly string[] | undefined;
  /** Where the running class differs from its reflected types. */
  readonly staleMembers: readonly string[];
}

/** Reads each class once, from reflected types where they have it, else from decorators and an instance. */
export class ClassShapes {
  private readonly reflected = new Map<EntityClass, ReflectedClass>();
  private readonly shapes = new Map<EntityClass, ClassShape>();
  private readonly mappings = new Map<EntityClass, Claim<TypeSettings['mapping']> | undefined>();

  constructor(modules: readonly ReflectedTypes[]) {
    for (const module of modules) for (const entry of module.classes()) this.reflected.set(entry.class, entry);
  }

  nameOf(entityClass: EntityClass): string {
    return this.reflected.get(entityClass)?.name ?? entityClass.name;
  }

  /** What `@Owned` or `@NotMapped` says of a class. It does not construct it, since it may be left out. */
  decoratedMapping(entityClass: EntityClass): Claim<TypeSettings['mapping']> | undefined {
    if (!this.mappings.has(entityClass)) {
      const claims = chainOf(entityClass)
        .flatMap(decoratorsOf)
        .map(({ settings }) => settings.winner('mapping'));
      this.mappings.set(entityClass, claims.findLast(Boolean));
    }
    return this.mappings.get(entityClass);
  }

  /** Records a member's type that was learned after its class was read. */
  retype(shape: ClassShape, name: string, type: ObservedType): void {
    (shape.members as Map<string, ObservedType>).set(name, type);
  }

  of(entityClass: EntityClass): ClassShape {
    let shape = this.shapes.get(entityClass);
    if (!shape) {
      shape = readShape(entityClass, this.reflected);
      this.shapes.set(entityClass, shape);
    }
    return shape;
  }
}

/** A class and its bases, the furthest first. */
function chainOf(entityClass: EntityClass): EntityClass[] {
  const chain: EntityClass[] = [];
  for (let link = entityClass; link?.prototype; link = Object.getPrototypeOf(link)) chain.unshift(link);
  return chain;
}

function readShape(entityClass: EntityClass, all: ReadonlyMap<EntityClass, ReflectedClass>): ClassShape {
  const reflected = all.get(entityClass);
  const chain = chainOf(entityClass);
  const decorators = chain.flatMap(decoratorsOf);
  const instance = probe(entityClass);
  const accessors = accessorsOf(chain);
  const decorated = new Set(decorators.flatMap(({ members }) => [...members.keys()]));

  const members = new Map<string, ObservedType>();
  for (const name in reflected?.members) members.set(name, reflected.members[name] as ObservedType);
  const names = instance ? [...instance.fields.keys()] : [];
  for (const name of [...decorated, ...accessors.keys()]) if (!names.includes(name)) names.push(name);

  const staleMembers: string[] = [];
  for (const name of names) {
    const initial = instance?.fields.get(name);
    // Nothing can be seen of it that its reflected type could contradict.
    if (initial === undefined && members.has(name) && !decorated.has(name)) continue;
    if (typeof initial === 'function' && !decorated.has(name)) {
      // A field that holds a function is a method.
      members.delete(name);
      continue;
    }
    const observed = observeType(entityClass, name, decorated.has(name), initial);
    const accessor = accessors.get(name);
    if (!reflected) members.set(name, accessor ? { ...observed, accessor } : observed);
    else if (accessor === undefined || accessor === 'get-set' || decorated.has(name)) {
      const difference = describeStaleness(members.get(name), observed);
      // A library's base class, such as EventEmitter, has internal fields that its declarations leave out.
      const isInternal = (): boolean =>
        name.startsWith('_') && chain.some((link) => !all.has(link) && probe(link)?.fields.has(name));
      if (difference && !isInternal()) staleMembers.push(`${reflected.name}.${name} ${difference}`);
    }
  }

  const takesNothing = instance?.needsArguments === false && chain.every((link) => link.length === 0);
  return {
    class: entityClass,
    name: reflected?.name ?? entityClass.name,
    isAbstract: reflected?.abstract === true,
    isReflected: reflected !== undefined,
    isComplete: reflected !== undefined || instance !== undefined,
    chain,
    decorators,
    members,
    initialValue: (name) => instance?.read(name),
    constructorParameters: reflected ? (reflected.constructorParameters ?? []) : takesNothing ? [] : undefined,
    staleMembers,
  };
}
