import type { MemberDraft } from '../../drafts/member-draft';
import { suggestMember } from '../../drafts/member-lookup';
import type { ModelDraft } from '../../drafts/model-draft';
import type { Pairing } from '../../drafts/relationship-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { at } from '../../precedence/claim';
import type { Paired } from './fluent-pairing';

/** A navigation whose class is in the model. */
export type Navigation = MemberDraft & { readonly target: TypeDraft };

/** Pairs what `@InverseProperty` names, unless a fluent call has taken either end. */
export function pairByAnnotation(model: ModelDraft, navigations: readonly Navigation[], paired: Paired): Pairing[] {
  const pairings: Pairing[] = [];
  for (const navigation of navigations) {
    const claim = navigation.settings.winner('inverse');
    if (!claim) continue;
    const { target } = navigation;
    const inverse = target.find(claim.value);
    const refuse = (problem: string): undefined =>
      model.report(
        `@InverseProperty on ${navigation.displayName}${at(claim.origin)} names ${target.name}.${claim.value}, ${problem}`,
      );

    const own = paired.get(navigation);
    const taken = own ?? (inverse && paired.get(inverse));
    const call = taken?.configurations[0];
    if (own && inverse && own === paired.get(inverse)) continue;
    if (call) {
      const other = own?.ends.find((end) => end.navigation !== navigation)?.navigation;
      navigation.settings.claim('inverse', other?.name ?? '', call.origin);
    } else if (taken) refuse('but one of the two is paired with a third. Make the decorators agree.');
    else if (!inverse) {
      if (!target.findUnmapped(claim.value)) refuse(`which does not exist.${suggestMember(target, claim.value)}`);
    } else if (
      inverse === navigation ||
      inverse.role !== 'navigation' ||
      !inverse.target?.family().includes(navigation.type)
    ) {
      refuse(`which is not another navigation to ${navigation.type.name}. Name one that is.`);
    } else pairings.push(pair(paired, navigation, inverse));
  }
  return pairings;
}

/** Pairs the navigations between two classes when there is one each way. With none back, each stands alone. */
export function pairByConvention(model: ModelDraft, navigations: readonly Navigation[], paired: Paired): Pairing[] {
  const free = new Map<TypeDraft, Map<TypeDraft, Navigation[]>>();
  for (const navigation of navigations) {
    if (paired.has(navigation)) continue;
    const byTarget = free.get(navigation.type) ?? new Map<TypeDraft, Navigation[]>();
    free.set(
      navigation.type,
      byTarget.set(navigation.target, [...(byTarget.get(navigation.target) ?? []), navigation]),
    );
  }

  const pairings: Pairing[] = [];
  for (const [type, byTarget] of free) {
    for (const [target, forth] of byTarget) {
      if (forth.some((navigation) => paired.has(navigation))) continue;
      const back = type === target ? forth.slice(1) : (free.get(target)?.get(type) ?? []);
      const all = type === target ? forth : [...forth, ...back];
      const [first, second] = all as [Navigation, Navigation];
      const isAmbiguous = back.length > 0 && all.length > 2;
      if (back.length === 0 || !model.uses('inverseDiscovery') || all.every(namesOwnForeignKey)) {
        for (const navigation of all) pairings.push(pair(paired, navigation, undefined));
      } else if (!isAmbiguous) pairings.push(pair(paired, first, second));
      else {
        for (const navigation of all) pair(paired, navigation, undefined);
        model.report(
          `The navigations ${all.map(({ displayName }) => displayName).join(', ')} could be paired in more than one way. Pair them with @InverseProperty, or with hasOne(…).withMany(…).`,
        );
      }
    }
  }
  return pairings;
}

/** References that each have a foreign key of their own cannot be the ends of one relationship. */
function namesOwnForeignKey(navigation: Navigation): boolean {
  if (navigation.isCollection) return false;
  const members = navigation.settings.get('foreignKey');
  if (members) return members.every((name) => navigation.type.find(name));
  return navigation.type
    .allMembers()
    .some(({ role, settings }) => role === 'property' && settings.get('foreignKey')?.[0] === navigation.name);
}

function pair(paired: Paired, navigation: Navigation, inverse: MemberDraft | undefined): Pairing {
  const pairing: Pairing = {
    ends: [
      { type: navigation.type, navigation, hasMany: navigation.isCollection },
      {
        type: navigation.target,
        navigation: inverse,
        hasMany: inverse ? inverse.isCollection : !navigation.isCollection,
      },
    ],
    configurations: [],
  };
  paired.set(navigation, pairing);
  if (inverse) {
    paired.set(inverse, pairing);
    navigation.settings.suggest('inverse', inverse.name, 'the only navigation back');
    inverse.settings.suggest('inverse', navigation.name, 'the navigation that is paired with it');
  }
  return pairing;
}
