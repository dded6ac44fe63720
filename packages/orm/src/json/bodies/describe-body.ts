import {
  type Construction,
  didYouMean,
  type EntityMember,
  type EntityType,
  type ForeignKeyMetadata,
  type JsonMember,
  type NavigationMetadata,
  type SkipNavigation,
} from '@keelson/model';
import { ConfigurationError } from '@keelson/postgres';
import { type BodyOptions, Paths } from './body-options';
import type { BodyShape, BodyShapes, Field } from './body-shape';
import { hasInitialValue, isFilledIn, roleOf, visibleKeyOf } from './member-roles';

type AnyMember = EntityMember | JsonMember;

/** What the options say at one place in a body, and the relationship that leads there from the parent. */
interface Place {
  readonly include: Paths;
  readonly pick: Paths;
  readonly omit: Paths;
  readonly parent: ForeignKeyMetadata | undefined;
}

const OPTIONS = ['include', 'pick', 'omit'] as const;

/** The shapes that a body for the type may have. Throws for a path that the model lacks. */
export function describeBody(type: EntityType, { include, pick, omit }: BodyOptions): BodyShapes {
  const place = { include: new Paths(include), pick: new Paths(pick), omit: new Paths(omit), parent: undefined };
  return entityShapes(type, place);
}

function entityShapes(declared: EntityType, place: Place): BodyShapes {
  const types = [...new Set([declared, ...declared.concreteTypes])];
  checkPaths(
    declared.name,
    types.flatMap((type) => [...type.members.values()]),
    place,
  );
  return types.map((type) =>
    shapeOf(type.name, type, type.construction as Construction, [...type.members.values()], place),
  ) as unknown as BodyShapes;
}

function checkPaths(owner: string, members: readonly AnyMember[], place: Place): void {
  const known = members.filter(({ access }) => access !== undefined);
  for (const option of OPTIONS) {
    for (const name of place[option].names) {
      const refuse = (problem: string): never => {
        throw new ConfigurationError(`The option ${option} names ${owner}.${name}, ${problem}`);
      };
      const names = known.map((each) => each.name);
      const member =
        known.find((each) => each.name === name) ?? refuse(`which is no mapped member.${didYouMean(name, names)}`);
      if (member.isHidden && option !== 'omit') refuse('which is hidden, so no body can set it. Set it in your code.');
      const isNavigation = 'target' in member && !member.foreignKey.isOwnership;
      if (option === 'include' && place.include.ends(name) && !isNavigation) refuse('which is not a navigation.');
      if (option === 'pick' && isNavigation && !place.include.names.includes(name))
        refuse('so include must name it too.');
      const isLeaf = 'target' in member ? isLink(member) : 'json' in member && member.json === undefined;
      if (!isLeaf || !place[option].below(name).isGiven) continue;
      refuse(`and goes on beyond it. But that is ${'target' in member ? 'set by key alone' : 'one value'}.`);
    }
  }
}

function shapeOf(
  name: string,
  type: EntityType | undefined,
  construction: Construction,
  members: readonly AnyMember[],
  place: Place,
): BodyShape {
  const key = type ? visibleKeyOf(type, place.parent) : [];
  const fields = members
    .filter(({ access }) => access !== undefined)
    .map((member): [string, Field] => [member.name, fieldOf(member, { type, construction, key }, place)]);
  return { name, type, construction, key, fields: new Map(fields) };
}

function isLink(member: NavigationMetadata | SkipNavigation): boolean {
  return member.memberKind === 'skipNavigation' || member.isOnDependent;
}

function fieldOf(member: AnyMember, owner: Pick<BodyShape, 'type' | 'construction' | 'key'>, place: Place): Field {
  const { name } = member;
  const ignored = { kind: 'ignored', member } as const;
  if (member.isHidden || place.omit.ends(name) || isKeyOfOmitted(member, owner, place)) return ignored;
  const isIncluded = place.include.names.includes(name);
  const isPicked = !place.pick.isGiven || place.pick.names.includes(name) || isIncluded;
  const lacksValue = (isRequired: boolean): boolean => isRequired && !hasInitialValue(owner.construction, member);
  const below = (parent: ForeignKeyMetadata | undefined): Place => ({
    include: place.include.below(name),
    pick: place.pick.below(name),
    omit: place.omit.below(name),
    parent,
  });

  if ('target' in member) {
    const { foreignKey, target } = member;
    const isOwned = foreignKey.isOwnership && !isLink(member);
    if (!(isOwned ? isPicked : isIncluded)) return ignored;
    const isCollection = member.memberKind === 'skipNavigation' || member.isCollection;
    if (isLink(member)) return linkField(member, isCollection, place);
    const shapes = entityShapes(target, below(foreignKey));
    if (isCollection && !isOwned && shapes[0].key.length === 0) throw keyless(member);
    if (isCollection && shapes[0].key.length === 0) refuseParts(member, below(foreignKey));
    const isRequired = foreignKey.isRequiredDependent;
    const isNeeded = lacksValue(isRequired);
    return {
      kind: 'nested',
      member,
      shapes,
      isCollection,
      isRequired: isRequired || isPartial(below(foreignKey)),
      isNeeded,
    };
  }

  const owned = 'members' in member ? { ...member, isCollection: false } : member.json;
  if (owned === undefined) {
    const value = member as Exclude<typeof member, { members: unknown }>;
    const role = roleOf(value, owner.type, owner.key, place.parent);
    if (role === undefined || (role === 'data' && !isPicked)) return ignored;
    const isGiven = (role === 'data' || role === 'key') && !isFilledIn(value);
    return { kind: 'value', member: value, role, isNeeded: isGiven && lacksValue(member.isRequired) };
  }
  if (!isPicked) return ignored;
  const members = [...owned.members.values()];
  checkPaths(member.displayName, members, below(undefined));
  const shapes = [shapeOf(member.displayName, undefined, owned.construction, members, below(undefined))] as const;
  const { isCollection } = owned;
  if (isCollection) refuseParts(member, below(undefined));
  const isNeeded = !isCollection && lacksValue(member.isRequired);
  return {
    kind: 'nested',
    member,
    shapes,
    isCollection,
    isRequired: member.isRequired || isPartial(below(undefined)),
    isNeeded,
  };
}

function linkField(member: NavigationMetadata | SkipNavigation, isCollection: boolean, { parent, omit }: Place): Field {
  const { foreignKey, target, displayName } = member;
  if (foreignKey === parent || (foreignKey.isOwnership && !isCollection)) {
    throw new ConfigurationError(
      `The option include names ${displayName}, which leads back to the parent. Leave it out.`,
    );
  }
  const omitted = isCollection ? undefined : foreignKey.properties.find(({ name }) => omit.ends(name));
  if (omitted && foreignKey.properties.length === 1) {
    throw new ConfigurationError(
      `The option omit names ${omitted.displayName}, which include would set through ${displayName}. Keep one.`,
    );
  }
  const key = visibleKeyOf(target, undefined);
  if (key.length === 0) throw keyless(member);
  const isRequired = !isCollection && foreignKey.isRequired;
  // Where a client can see the foreign key, that is what a new object needs, and the link can stand for it.
  const isNeeded = isRequired && foreignKey.properties.every(({ access, isHidden }) => !access || isHidden);
  return { kind: 'link', member, key, isCollection, isRequired, isNeeded };
}

/** Leaving out a reference would protect nothing if the body could set its foreign key. */
function isKeyOfOmitted(
  member: AnyMember,
  { type, key }: Pick<BodyShape, 'type' | 'key'>,
  { omit, parent }: Place,
): boolean {
  const isOwn = ({ properties }: ForeignKeyMetadata): boolean =>
    properties.some((part) => part === member && !key.includes(part));
  return (
    type?.foreignKeys.some((each) => each !== parent && omit.ends(each.toPrincipal?.name ?? '') && isOwn(each)) ?? false
  );
}

/** Whether the body may set only some members of what is here. It then may not clear the whole either. */
function isPartial({ pick, omit }: Place): boolean {
  return pick.isGiven || omit.isGiven;
}

function refuseParts({ displayName }: AnyMember, place: Place): void {
  if (!isPartial(place)) return;
  throw new ConfigurationError(
    `The items of ${displayName} have no key, so a body replaces them whole, and what pick or omit left out would be lost. Name the whole collection.`,
  );
}

function keyless({ displayName, target }: NavigationMetadata | SkipNavigation): ConfigurationError {
  return new ConfigurationError(
    `The option include names ${displayName}, but a body cannot say which ${target.name} it means, since every key of ` +
      'that class is hidden or a shadow. Give it an alternate key that clients may see.',
  );
}
