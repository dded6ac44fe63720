import type { RelationshipConfiguration } from '../../configuration/type-configuration';
import type { MemberDraft } from '../../drafts/member-draft';
import { suggestMember } from '../../drafts/member-lookup';
import type { ModelDraft } from '../../drafts/model-draft';
import type { End, Pairing } from '../../drafts/relationship-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { at } from '../../precedence/claim';
import { compareOrigins } from '../../precedence/resolver';

/** The pairing that each navigation is part of. */
export type Paired = Map<MemberDraft, Pairing>;

/** Pairs what `hasOne` and `hasMany` named. Calls that share a navigation are about one relationship. */
export function pairFluently(model: ModelDraft, types: readonly TypeDraft[], paired: Paired): Pairing[] {
  const calls = types.flatMap((type) =>
    type.configurations.flatMap(({ relationships }) => relationships.map((call) => ({ type, call }))),
  );
  const pairings: Pairing[] = [];
  for (const { type, call } of calls.sort((a, b) => compareOrigins(b.call.origin, a.call.origin))) {
    const ends = endsOf(model, type, call);
    if (!ends) continue;
    const navigations = navigationsOf(ends);
    const later = navigations.map((navigation) => paired.get(navigation)).find(Boolean);
    if (later) mergeInto(model, later, ends, call);
    else {
      const pairing = { ends, configurations: [call] };
      pairings.push(pairing);
      for (const navigation of navigations) paired.set(navigation, pairing);
    }
  }
  return pairings.reverse();
}

function navigationsOf(ends: readonly End[]): MemberDraft[] {
  return ends.flatMap(({ navigation }) => navigation ?? []);
}

function mergeInto(model: ModelDraft, later: Pairing, ends: Pairing['ends'], call: RelationshipConfiguration): void {
  const [mine, theirs] = [navigationsOf(ends), navigationsOf(later.ends)];
  if (mine.length === 2 && theirs.length === 2 && !mine.every((navigation) => theirs.includes(navigation))) {
    const describe = (pair: MemberDraft[]): string => pair.map(({ displayName }) => displayName).join(' with ');
    model.report(
      `One call pairs ${describe(mine)}${at(call.origin)}, and another ${describe(theirs)}${at(later.configurations[0]?.origin)}. A navigation is part of one relationship: give the other its own, or none.`,
    );
    return;
  }
  // The later call decides what kind of relationship it is, and settings for another kind do not apply.
  const manyEnds = (list: readonly End[]): number => list.filter(({ hasMany }) => hasMany).length;
  if (manyEnds(ends) === manyEnds(later.ends)) later.configurations.push(call);
}

function endsOf(model: ModelDraft, type: TypeDraft, call: RelationshipConfiguration): Pairing['ends'] | undefined {
  const navigation = call.navigation === undefined ? undefined : type.find(call.navigation);
  if (navigation?.role === 'owned') {
    return model.report(
      `${navigation.displayName} is owned, but hasOne or hasMany${at(call.origin)} names it. Use ownsOne or ownsMany.`,
    );
  }
  // A navigation that is ignored, or whose class is unknown, has no relationship. The latter is reported elsewhere.
  const target = call.navigation === undefined ? call.target && model.entities.get(call.target) : navigation?.target;
  if (!target) return undefined;

  const inverse = call.inverse === undefined ? undefined : target.find(call.inverse);
  if (call.inverse !== undefined && !isValidInverse(model, type, target, call, navigation)) return undefined;
  return [
    { type: inverse?.target ?? navigation?.type ?? type, navigation, hasMany: call.hasMany },
    { type: target, navigation: inverse, hasMany: call.withMany },
  ];
}

function isValidInverse(
  model: ModelDraft,
  type: TypeDraft,
  target: TypeDraft,
  call: RelationshipConfiguration,
  navigation: MemberDraft | undefined,
): boolean {
  const name = call.inverse as string;
  const inverse = target.find(name);
  const refuse = (problem: string): boolean =>
    model.report(
      `${call.withMany ? 'withMany' : 'withOne'}${at(call.origin)} names ${target.name}.${name}, ${problem}`,
    ) ?? false;
  if (!inverse) {
    if (target.findUnmapped(name)) return refuse('which is not mapped. Map it, or name no navigation.');
    return refuse(`which does not exist.${suggestMember(target, name)}`);
  }
  if (inverse === navigation) return refuse('which is the navigation that it starts from. Name another, or none.');
  if (inverse.role !== 'navigation' || !inverse.target || !type.lineage().includes(inverse.target)) {
    return refuse(`which is not a navigation to ${type.name}. Name one that is, or none.`);
  }
  if (inverse.isCollection === call.withMany) return true;
  return refuse(
    inverse.isCollection ? 'which is a collection. Use withMany.' : 'which is not a collection. Use withOne.',
  );
}
