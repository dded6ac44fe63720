import type { MemberDraft } from '../../drafts/member-draft';
import { addShadow } from '../../drafts/member-lookup';
import type { ModelDraft } from '../../drafts/model-draft';
import type { RelationshipDraft } from '../../drafts/relationship-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { lowerFirst, upperFirst } from '../../naming/naming';
import { isUntyped } from '../columns/value-kind';

/** Makes shadow members for a foreign key, named after the navigation, else the principal, and the key. */
export function addShadowForeignKey(
  model: ModelDraft,
  relationship: RelationshipDraft,
  key: readonly MemberDraft[],
): MemberDraft[] {
  const { dependent, principal, skipNavigation } = relationship;
  const prefix = (dependent.navigation ?? skipNavigation)?.name ?? lowerFirst(principal.type.name);
  return key.map((member) => {
    const name = prefixed(prefix, keyNameWithin(principal.type, member.name));
    // A shadow that was configured by name alone is this one.
    const configured = dependent.type.find(name);
    const isConfigured = configured && !configured.shape && isUntyped(configured);
    const shadow = isConfigured
      ? configured
      : addShadow(dependent.type, name, `the foreign key of ${relationship.displayName}`);
    if (!dependent.navigation && !skipNavigation) {
      model.usesNameOf(
        principal.type,
        () => `the column "${shadow.columnName}" of "${dependent.type.host.table?.name}"`,
      );
    }
    return shadow;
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
