import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import type { Pairing } from '../../drafts/relationship-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { isOwnerNavigation } from '../members/member-discovery';
import { addRelationship } from './add-relationship';
import { type Paired, pairFluently } from './fluent-pairing';
import { type Navigation, pairByAnnotation, pairByConvention } from './inverse-pairing';
import { addManyToMany } from './many-to-many';

/** Pairs navigations, by fluent call, then by decorator, then by convention, and makes a relationship of each pair. */
export function discoverRelationships(model: ModelDraft): void {
  const navigations = model.members('navigation').filter(isFollowed);
  const paired: Paired = new Map();
  const pairings = [
    ...pairFluently(model, model.types, paired),
    ...pairByAnnotation(model, navigations, paired),
    ...pairByConvention(model, navigations, paired),
  ];
  const isManyToMany = ({ ends }: Pairing): boolean => ends[0].hasMany && ends[1].hasMany;
  for (const type of model.types) if (type.owner) addOwnership(model, type, type.owner);
  for (const pairing of pairings) if (!isManyToMany(pairing)) addRelationship(model, pairing);
  addManyToMany(model, pairings.filter(isManyToMany));
}

function isFollowed(member: MemberDraft): member is Navigation {
  return member.target !== undefined && member.type.storage !== 'json' && !isOwnerNavigation(member);
}

function addOwnership(model: ModelDraft, type: TypeDraft, owner: MemberDraft): void {
  const back = [...type.members.values()].find(isOwnerNavigation);
  const isLinked = type.storage === 'table' && owner.type.storage === 'table';
  if (back && !isLinked) {
    type.members.delete(back.name);
    type.unmapped.set(back.name, back);
    model.warn(
      'owner-navigation-unset',
      `${back.displayName} points back to its owner, but only an owned value in a table of its own gets that set. Mark it @NotMapped(), and set it yourself.`,
    );
  }
  if (type.storage !== 'table') return;
  const ownership = addRelationship(model, {
    ends: [
      { type, navigation: isLinked ? back : undefined, hasMany: false },
      { type: owner.type, navigation: owner, hasMany: owner.isCollection },
    ],
    configurations: [],
  });
  type.ownership = ownership;
  ownership.isOriented = true;
  for (const configuration of type.configurations) ownership.settings.absorb(configuration.ownership);
  ownership.settings.suggest('required', true, 'an owned value has an owner');
}
