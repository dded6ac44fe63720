import type { MemberDraft } from '../../drafts/member-draft';
import { addShadow } from '../../drafts/member-lookup';
import type { RelationshipDraft } from '../../drafts/relationship-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { lowerFirst, upperFirst } from '../../naming/naming';
import { isUntyped } from '../columns/value-kind';

/** Makes shadow members for a foreign key, named after the navigation, else the principal, and the key. */
export function addShadowForeignKey(relationship: RelationshipDraft, key: readonly MemberDraft[]): MemberDraft[] {
  const { dependent, principal, skipNavigation } = relationship;
  const prefix = (dependent.navigation ?? skipNavigation)?.name ?? lowerFirst(principal.type.name);
  return key.map((member) => {
    const name = prefixed(prefix, keyNameWithin(principal.type, member.name));
    // A shadow that was configured by name alone is this one.
    const configured = dependent.type.find(name);
    if (configured && !configured.shape && isUntyped(configured)) return configured;
    return addShadow(dependent.type, name, `the foreign key of ${relationship.displayName}`);
  });
}

/** An inline owned value has its owner's key, under the name of a foreign key to that owner. */
export function keyNameWithin(type: TypeDraft, name: string): string {
  const owner = type.storage === 'table' ? undefined : type.owner?.type;
  return owner ? prefixed(lowerFirst(owner.name), keyNameWithin(owner, name)) : name;
}

function prefixed(prefix: string, name: string): string {
  return name.toLowerCase().startsWith(prefix.toLowerCase()) ? name : prefix + upperFirst(name);
}
