import {
  type Construction,
  didYouMean,
  type EntityMember,
  type EntityType,
  type JsonMember,
  type MemberAccess,
} from '@keelson/model';
import { instantiate } from '@keelson/postgres';
import { TrackingError } from '../errors/tracking-error';
import { collectionFor, isItems, listOf } from './collection-values';
import { type Fields, isAbsent, readMember } from './member-access';
import { noteMeant } from './sentinels';

type InputMember = EntityMember | JsonMember;

interface InputClass {
  readonly name: string;
  readonly construction: Construction;
  readonly members: ReadonlyMap<string, InputMember>;
}

/**
 * Makes an instance from a plain object. Related entities are left as they were given, in arrays of their own:
 * the tracker converts each as it gets there, so that a long chain needs no deep stack.
 */
export function instanceFrom(declared: EntityType, input: object): { entity: object; type: EntityType } {
  const type = concreteTypeFor(declared, input as Fields);
  return { entity: build(type as InputClass, input as Fields), type };
}

/** Makes instances of the plain objects that an entity holds as owned values. */
export function instantiateOwnedValues(
  type: EntityType,
  entity: object,
  write: (member: EntityMember, value: unknown) => void,
): void {
  for (const member of membersWithOwnedValues(type)) {
    const value = readMember(entity, member);
    const converted = convert(member, value);
    if (converted !== value) write(member, converted);
  }
}

const ownedMembers = new WeakMap<EntityType, readonly EntityMember[]>();

function membersWithOwnedValues(type: EntityType): readonly EntityMember[] {
  let members = ownedMembers.get(type);
  if (members === undefined) {
    members = [...type.ownedValues, ...type.properties.filter((property) => property.json !== undefined)];
    ownedMembers.set(type, members);
  }
  return members;
}

function concreteTypeFor(type: EntityType, input: Fields): EntityType {
  const { discriminator, concreteTypes } = type;
  const value = discriminator?.access && input[discriminator.name];
  const chosen = isAbsent(value) ? type : (concreteTypes.find((each) => each.discriminatorValue === value) ?? type);
  if (!chosen.isAbstract) return chosen;
  throw new TrackingError(
    `${type.name} is abstract, so a plain object cannot become one. Give an instance of ` +
      `${concreteTypes.map(({ name }) => name).join(' or ')}, or use the set of that class.`,
  );
}

function build(target: InputClass, input: Fields): object {
  const { construction, members } = target;
  const takesArguments = Boolean(construction.parameters?.length);
  const instance = instantiate(construction, takesArguments ? argumentsFrom(target, input) : noArgument) as Fields;
  for (const name of Object.keys(input)) {
    const member = members.get(name);
    const value = input[name];
    if (member !== undefined && 'sentinel' in member) noteMeant(instance, member, value);
    if (member?.access === undefined) {
      assertUnmappedField(target, instance, name);
      if (value !== undefined) instance[name] = value;
    } else if (value !== undefined && !(takesArguments && construction.parameters?.includes(name))) {
      instance[(member.access as MemberAccess).write] = givenValue(member, value);
    }
  }
  return instance;
}

const noArgument = (): undefined => undefined;

function argumentsFrom({ members }: InputClass, input: Fields): (name: string) => unknown {
  return (name) => (Object.hasOwn(input, name) ? givenValue(members.get(name) as InputMember, input[name]) : undefined);
}

/** A field that the class has but the model leaves out may be given. Nothing inherited may, `__proto__` least of all. */
function assertUnmappedField({ name, members }: InputClass, instance: Fields, key: string): void {
  const isBackingField = [...members.values()].some(
    ({ access }) => access?.read === key || access?.materialize === key,
  );
  if (Object.hasOwn(instance, key) && typeof instance[key] !== 'function' && !isBackingField) return;
  const known = [...members.values()].filter(({ access }) => access !== undefined).map((member) => member.name);
  const remedy = members.has(key)
    ? ` It is a shadow: set it through entry(entity).property('${key}').`
    : didYouMean(key, known) || ` Its members are ${known.join(', ')}.`;
  throw new TrackingError(`${name} has no member ${JSON.stringify(key)}.${remedy}`);
}

function givenValue(member: InputMember, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if ('target' in member) return isItems(value) ? collectionFor(member, [...value]) : value;
  return convert(member, value);
}

function convert(member: InputMember, value: unknown): unknown {
  if ('members' in member) return convertOne(member.construction, value, member.displayName, () => member.members);
  const json = 'json' in member ? member.json : undefined;
  if (json === undefined) return value;
  const one = (item: unknown): unknown =>
    convertOne(json.construction, item, member.displayName, () => new Map(json.members.map((m) => [m.name, m])));
  if (!json.isCollection) return one(value);
  if (!isItems(value)) return value;
  const given = listOf(value);
  const items = given.map(one);
  const isAsDeclared = json.isSet !== Array.isArray(value) && items.every((item, index) => item === given[index]);
  return isAsDeclared ? value : json.isSet ? new Set(items) : items;
}

function convertOne(
  construction: Construction,
  value: unknown,
  name: string,
  members: () => InputClass['members'],
): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return value instanceof construction.class
    ? value
    : build({ name, construction, members: members() }, value as Fields);
}
