import { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { compareNames } from '../../naming/identifiers';
import { at } from '../../precedence/claim';
import { absorbConfigurations, draftOf } from '../names/type-names';
import { absorbMember, classifyMember } from './member-role';

/** Gives each entity its members, and each owned value a type of its own in the place where it is used. */
export function discoverMembers(model: ModelDraft): void {
  const entities = [...model.types];
  for (const type of entities) mapMembers(model, type);
  for (const type of entities) followMembers(model, type);
}

export function mapMembers(model: ModelDraft, type: TypeDraft): void {
  const { shape, base, configurations } = type;
  const shadows = configurations
    .flatMap(({ members }) => [...members.keys()])
    .filter((name) => !shape?.members.has(name));
  for (const name of new Set([...(shape?.members.keys() ?? []), ...shadows.sort(compareNames)])) {
    const inherited = base?.find(name);
    if (inherited) {
      configureInherited(model, type, inherited);
      continue;
    }
    if (base?.findUnmapped(name) && !configurations.some(({ members }) => members.has(name))) continue;
    const member = new MemberDraft(type, name, shape?.members.get(name));
    classifyMember(model, member, configurations);
    if (isOwnerNavigation(member)) member.role = 'navigation';
    (member.role === 'ignored' ? type.unmapped : type.members).set(name, member);
  }
}

/** What a derived class says of an inherited member is said of the one column that they share. */
function configureInherited(model: ModelDraft, type: TypeDraft, member: MemberDraft): void {
  for (const configuration of type.configurations) {
    const mapping = configuration.members.get(member.name)?.settings.winner('mapping');
    if (mapping && mapping.value !== member.role) {
      model.report(
        `${type.name} cannot change how '${member.name}' is mapped${at(mapping.origin)}, since it inherits it from ${member.type.name}. Say it on ${member.type.name}.`,
      );
    } else absorbMember(member, configuration);
  }
}

/** Whether a member of an owned value points back to its owner. */
export function isOwnerNavigation(member: MemberDraft): boolean {
  const { owner, settings } = member.type;
  if (!owner || member.role === 'ignored') return false;
  const named = settings.get('ownerNavigation');
  if (named !== undefined) return named === member.name;
  const isPlain =
    !member.isCollection && !member.settings.winner('collection') && !member.settings.winner('foreignKey');
  return isPlain && member.targetClass !== undefined && member.targetClass === owner.type.shape?.class;
}

function followMembers(model: ModelDraft, type: TypeDraft): void {
  for (const member of type.members.values()) {
    if (!member.targetClass) continue;
    if (isOwnerNavigation(member)) member.target = type.owner?.type;
    else if (member.role === 'navigation') member.target = model.entities.get(member.targetClass);
    else if (member.role === 'owned') addOwnedType(model, member, member.targetClass);
  }
}

function addOwnedType(
  model: ModelDraft,
  member: MemberDraft,
  ownedClass: NonNullable<MemberDraft['targetClass']>,
): void {
  const shape = model.shapes.of(ownedClass);
  for (let holder: TypeDraft | undefined = member.type; holder; holder = holder.owner?.type) {
    if (holder.shape !== shape) continue;
    model.report(
      `${member.displayName} makes ${shape.name} own itself, without end. Make ${shape.name} an entity, or ignore the member.`,
    );
    return;
  }
  if (model.entities.has(ownedClass)) {
    const reason = model.entities.get(ownedClass)?.reachedBy;
    model.report(
      `${shape.name} is owned as ${member.displayName}, but is also an entity${reason ? `, through ${reason}` : ''}. Own it everywhere, with @Owned(), or nowhere.`,
    );
  }

  const type = draftOf(model, shape, member.ownedConfigurations);
  type.owner = member;
  type.configurations.push(...shape.decorators, ...member.ownedConfigurations);
  absorbConfigurations(type);
  if (member.type.storage === 'json' || type.settings.get('json')) type.storage = 'json';
  else if (!member.isCollection && !type.settings.winner('table')) type.storage = 'inline';
  member.target = type;
  model.types.push(type);
  mapMembers(model, type);
  followMembers(model, type);
}
