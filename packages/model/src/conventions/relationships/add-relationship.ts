import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import { type End, type Pairing, RelationshipDraft } from '../../drafts/relationship-draft';
import { at, type Claim } from '../../precedence/claim';

/** Makes a one-to-many or one-to-one, with what fluent calls and the decorators on its members say of it. */
export function addRelationship(model: ModelDraft, { ends, configurations }: Pairing): RelationshipDraft {
  const [first, second] = ends;
  const relationship = first.hasMany ? new RelationshipDraft(second, first) : new RelationshipDraft(first, second);
  relationship.configurations = configurations;
  for (const { settings } of configurations) relationship.settings.absorb(settings);
  for (const { navigation } of ends) if (navigation) navigation.relationship = relationship;
  if (relationship.isUnique && second.navigation?.role !== 'owned') orient(model, relationship);

  const { dependent, principal, settings } = relationship;
  const named = [
    foreignKeyOnMembers(dependent),
    ...[principal, dependent].map(({ navigation }) => navigation?.settings.winner('foreignKey')),
  ];
  const claims = named.filter((claim) => claim !== undefined);
  if (new Set(claims.map(({ value }) => value.join())).size > 1 && !settings.winner('foreignKey')) {
    model.report(
      `The relationship from ${relationship.displayName} has @ForeignKey more than once, naming ${claims.map(({ value, origin }) => `(${value.join(', ')})${at(origin)}`).join(' and ')}. Keep one.`,
    );
  }
  settings.absorb({ claims });
  for (const { navigation } of [principal, dependent]) {
    const applies = ({ setting }: Claim): boolean =>
      ['onDelete', 'onUpdate', 'deferrable'].includes(setting) ||
      (setting === 'required' && navigation === dependent.navigation);
    if (navigation) settings.absorb({ claims: navigation.settings.claims.filter(applies) });
  }
  model.relationships.push(relationship);
  return relationship;
}

/** The claim that `@ForeignKey('navigation')` on one or more members makes. */
function foreignKeyOnMembers({ type, navigation }: End): Claim<readonly string[]> | undefined {
  if (!navigation) return undefined;
  const order = ({ settings }: MemberDraft): number => settings.get('columnOrder') ?? 0;
  const members = type
    .allMembers()
    .filter(({ role, settings }) => role === 'property' && settings.get('foreignKey')?.[0] === navigation.name)
    .sort((a, b) => order(a) - order(b));
  const claim = members[0]?.settings.winner('foreignKey');
  return claim && { ...claim, value: members.map(({ name }) => name) };
}

/** Puts the ends of a one-to-one the right way round, where a call or a decorator says which is the dependent. */
function orient(model: ModelDraft, relationship: RelationshipDraft): void {
  const { dependent, principal, settings } = relationship;
  const [asDependent, asPrincipal] = [settings.winner('dependent'), settings.winner('principal')];
  const claim = asDependent ?? asPrincipal;
  if (claim) {
    const call = relationship.configurations.find((configuration) => configuration.settings.claims.includes(claim));
    const isNamed = ({ type }: End): boolean => type.shape?.chain.includes(claim.value) === true;
    const exact = [dependent, principal].filter(({ type }) => type.shape?.class === claim.value);
    const named = exact.length > 0 ? exact : [dependent, principal].filter(isNamed);
    if (named.length === 0 || (asDependent?.value === asPrincipal?.value && dependent.type !== principal.type)) {
      model.report(
        `The one-to-one from ${relationship.displayName}${at(claim.origin)} needs one of its two classes in hasForeignKey, and the other in hasPrincipalKey.`,
      );
    } else if (named.length === 2) {
      // Within one class, the navigation that the call started from leads to the principal.
      if (call?.navigation !== dependent.navigation?.name) relationship.invert();
    } else if ((named[0] === dependent) !== (claim === asDependent)) relationship.invert();
    return;
  }

  for (const [end, other] of [
    [dependent, principal],
    [principal, dependent],
  ] as const) {
    const names = end.navigation?.settings.get('foreignKey');
    if (!names && !foreignKeyOnMembers(end)) continue;
    const holder = !names || names.every((name) => end.type.find(name) ?? end.type.findUnmapped(name)) ? end : other;
    if (holder !== dependent) relationship.invert();
    return;
  }
  relationship.isOriented = false;
}
