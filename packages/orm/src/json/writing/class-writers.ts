import type {
  EntityClass,
  EntityMember,
  EntityType,
  JsonMember,
  Model,
  NavigationMetadata,
  SkipNavigation,
} from '@keelson/model';
import { canGenerateCode, FunctionSource, subscript } from '../../mapping/code-generation';
import type { Fields } from '../../mapping/member-access';
import { JSON_FORMS } from '../values/json-forms';
import { travelTypeOf } from '../values/read-value';

type AnyMember = EntityMember | JsonMember;

/** Turns a value that is present into its JSON form. `writeAny` does so for one whose type the model does not know. */
type WriteValue = (value: never, writeAny: (value: unknown) => unknown) => unknown;

/** How the instances of one class become JSON. */
export interface ClassWriter {
  /** Copies what is stored in the row itself. */
  readonly write: (instance: object, writeAny: (value: unknown) => unknown) => Fields;
  /** Those that are not hidden. An owned value's way back to its owner is not among them. */
  readonly navigations: readonly (NavigationMetadata | SkipNavigation)[];
}

const byType = new WeakMap<EntityType, ClassWriter>();
const byClass = new WeakMap<Model, ReadonlyMap<EntityClass, ClassWriter>>();

export function writerOf(type: EntityType): ClassWriter {
  let writer = byType.get(type);
  if (writer === undefined) {
    const navigations = [...type.navigations, ...type.skipNavigations].filter(
      (each) =>
        isShown(each) && !(each.memberKind === 'navigation' && each.isOnDependent && each.foreignKey.isOwnership),
    );
    writer = { write: membersWriter([...type.members.values()]), navigations };
    byType.set(type, writer);
  }
  return writer;
}

/** The writer of each entity class, and of each owned class, since a projection may give such a value by itself. */
export function writersOf(model: Model): ReadonlyMap<EntityClass, ClassWriter> {
  let writers = byClass.get(model);
  if (writers === undefined) {
    const entities = model.entityTypes.filter((type) => type.class && !type.ownership);
    writers = new Map([
      ...ownedWriters(model),
      ...entities.map((type) => [type.class as EntityClass, writerOf(type)] as const),
    ]);
    byClass.set(model, writers);
  }
  return writers;
}

/** Apart from its owner, a value does not show which of its uses it came from, so what any of them hides is left out. */
function ownedWriters({ entityTypes }: Model): [EntityClass, ClassWriter][] {
  const uses = new Map<EntityClass, AnyMember[]>();
  const note = (owned: EntityClass, members: readonly AnyMember[]): void => {
    uses.set(owned, [...(uses.get(owned) ?? []), ...members]);
    members.forEach(visit);
  };
  const visit = (member: AnyMember): void => {
    const owned = 'members' in member ? member : 'json' in member ? member.json : undefined;
    if (owned) note(owned.construction.class, [...owned.members.values()]);
  };
  for (const type of entityTypes) {
    if (type.ownership && type.class) note(type.class, [...type.members.values()]);
    else type.members.forEach(visit);
  }
  return [...uses].map(([owned, members]) => {
    const hidden = new Set(members.filter(({ isHidden }) => isHidden).map(({ name }) => name));
    const shown = new Map(members.filter(({ name }) => !hidden.has(name)).map((member) => [member.name, member]));
    return [owned, { write: membersWriter([...shown.values()]), navigations: [] }];
  });
}

function isShown(member: AnyMember): boolean {
  const holder = 'holder' in member ? member.holder : undefined;
  return member.access !== undefined && !member.isHidden && (holder === undefined || isShown(holder));
}

function membersWriter(members: readonly AnyMember[]): ClassWriter['write'] {
  const steps = members
    .filter((member) => isShown(member) && !('target' in member))
    .map((member) => ({ name: member.name, read: member.access?.read as string, convert: valueWriter(member) }));
  if (!canGenerateCode) {
    return (instance, writeAny) => {
      const json: Fields = {};
      for (const { name, read, convert } of steps) {
        const value = (instance as Fields)[read];
        if (value !== undefined) json[name] = convert && value !== null ? convert(value as never, writeAny) : value;
      }
      return json;
    };
  }
  const source = new FunctionSource();
  const json = source.local('{}');
  for (const { name, read, convert } of steps) {
    const value = source.local(`instance${subscript(read)}`);
    const form = convert ? `${value} === null ? null : ${source.capture(convert)}(${value}, writeAny)` : value;
    source.line(`if (${value} !== undefined) ${json}${subscript(name)} = ${form};`);
  }
  source.line(`return ${json};`);
  return source.compile('instance, writeAny');
}

/** Nothing where the value is its own form. */
function valueWriter(member: AnyMember): WriteValue | undefined {
  if ('target' in member) return undefined;
  if ('members' in member) return membersWriter([...member.members.values()]);
  if (member.json) {
    const write = membersWriter(member.json.members);
    return member.json.isCollection ? forEach(write) : write;
  }
  const { kind, isArray } = travelTypeOf(member);
  const one: WriteValue | undefined = kind === 'json' ? (value, writeAny) => writeAny(value) : JSON_FORMS[kind].write;
  const write = isArray ? forEach(one) : one;
  const { converter, ownValueType } = member;
  if (converter === undefined || ownValueType !== undefined) return write;
  return (value, writeAny) => {
    const stored = converter.toDatabase(value);
    return write ? write(stored as never, writeAny) : stored;
  };
}

function forEach(write: WriteValue | undefined): WriteValue {
  return (items: object, writeAny) =>
    mapItems(items, (item: unknown) =>
      item === null || item === undefined ? null : write ? write(item as never, writeAny) : item,
    );
}

/** A collection is an array or a `Set`. */
export function mapItems(items: object, write: (item: object) => unknown): unknown[] {
  return (Array.isArray(items) ? items : [...(items as Iterable<object>)]).map(write);
}
