import type { ModelDraft } from '../../drafts/model-draft';
import type { End, RelationshipDraft } from '../../drafts/relationship-draft';
import { lowerFirst } from '../../naming/naming';
import { coversPrimaryKey, matchForeignKey } from './foreign-key-discovery';

/** The side of a one-to-one that has a member named like a foreign key is the dependent. False when none or both do. */
export function chooseDependent(model: ModelDraft, relationship: RelationshipDraft): boolean {
  const { dependent, principal } = relationship;
  const holdsKey = (end: End, other: End, mayBePrimary: boolean): boolean => {
    const key = other.type.host.root.primaryKey?.members;
    const match = key && matchForeignKey(end.type, end.navigation, other.type, key);
    if (!match?.hasRightTypes || !model.uses('foreignKeyDiscovery')) return false;
    return !coversPrimaryKey(end.type, match.members) || (mayBePrimary && end.type !== other.type);
  };
  let [here, there] = [holdsKey(dependent, principal, false), holdsKey(principal, dependent, false)];
  if (!here && !there) [here, there] = [holdsKey(dependent, principal, true), holdsKey(principal, dependent, true)];
  if (here === there && !(dependent.navigation && principal.navigation))
    [here, there] = [!principal.navigation, !!principal.navigation];

  if (here === there) {
    const [a, b] = [dependent.navigation, principal.navigation];
    const [owner, other] = [dependent.type.name, principal.type.name];
    const call = `hasOne((e) => e.${a?.name}).withOne((e) => e.${b?.name}).hasForeignKey(${other}, '${lowerFirst(b?.name ?? owner)}Id')`;
    model.report(
      here
        ? `${a?.displayName} and ${b?.displayName} form a one-to-one, but both sides have a foreign key for it. Choose one with ${call}, or make them two relationships with hasOne(…).withMany().`
        : `${a?.displayName} and ${b?.displayName} form a one-to-one, but neither class has a foreign key for it. Add \`${b?.name}Id\` to ${other}, or call ${call}.`,
    );
    return false;
  }
  if (there) {
    relationship.invert();
    // What was taken from the other navigation is about the principal's end.
    const stale = dependent.navigation?.settings.claims ?? [];
    const kept = relationship.settings.claims.filter((claim) => claim.setting !== 'required' || !stale.includes(claim));
    const fresh = principal.navigation?.settings.claims.filter(({ setting }) => setting === 'required') ?? [];
    relationship.settings.claims.splice(0, Number.POSITIVE_INFINITY, ...kept, ...fresh);
  }
  return true;
}
