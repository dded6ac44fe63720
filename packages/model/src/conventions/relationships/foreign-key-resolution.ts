import type { MemberDraft } from '../../drafts/member-draft';
import { findProperty, requireProperties } from '../../drafts/member-lookup';
import type { ModelDraft } from '../../drafts/model-draft';
import type { RelationshipDraft } from '../../drafts/relationship-draft';
import type { KeyDraft, TypeDraft } from '../../drafts/type-draft';
import { compareNames } from '../../naming/identifiers';
import { at } from '../../precedence/claim';
import { isUntyped } from '../columns/value-kind';
import { keyOn } from '../keys/alternate-keys';
import { settlePrimaryKey } from '../keys/primary-keys';
import { bindForeignKeys } from './foreign-key-binding';
import { chooseDependent } from './one-to-one-dependent';

/**
 * A foreign key needs the key that it points to, and a key may be made of foreign keys. So the two are
 * settled in rounds, each for the relationships whose principal key is known by then.
 */
export function resolveKeysAndForeignKeys(model: ModelDraft): void {
  let keyless = model.rowTypes().filter((type) => !type.base);
  const described = model.relationships.map((relationship) => ({ relationship, name: relationship.displayName }));
  let pending = described.sort((a, b) => compareNames(a.name, b.name)).map(({ relationship }) => relationship);

  for (let isStuck = false; ; ) {
    for (const type of keyless) settlePrimaryKey(model, type, isStuck);
    keyless = keyless.filter((type) => !type.primaryKey);
    const ready = new Map<RelationshipDraft, KeyDraft>();
    pending = pending.filter((relationship) => {
      if (!isStuck && !isReady(relationship)) return true;
      const key =
        (relationship.isOriented || chooseDependent(model, relationship)) && principalKeyOf(model, relationship);
      if (key) ready.set(relationship, key);
      return false;
    });
    bindForeignKeys(model, ready);
    if (isStuck) return;
    isStuck = ready.size === 0;
  }
}

function isReady({ dependent, principal, isOriented, settings }: RelationshipDraft): boolean {
  const isKnown = (members: readonly (MemberDraft | undefined)[] | undefined): boolean =>
    members?.every((member) => member && (member.shape || !isUntyped(member))) ?? false;
  const hasKey = (type: TypeDraft): boolean => isKnown(type.host.root.primaryKey?.members);
  if (!isOriented) return hasKey(dependent.type) && hasKey(principal.type);
  const claim = settings.winner('principalKey');
  if (!claim) return hasKey(principal.type);
  return hasKey(principal.type) && isKnown(claim.value.map((name) => findProperty(principal.type, name, claim.origin)));
}

function principalKeyOf(model: ModelDraft, relationship: RelationshipDraft): KeyDraft | undefined {
  const { type } = relationship.principal;
  const { root } = type.host;
  if (root.settings.get('primaryKey') === null) {
    return model.report(
      `The relationship from ${relationship.displayName} points to ${root.name}, which is keyless. Give ${root.name} a key, or ignore the navigation.`,
    );
  }
  const claim = relationship.settings.winner('principalKey');
  if (!claim) return root.primaryKey;
  const members = requireProperties(model, type, claim.value, 'The principal key', claim.origin);
  const below = members?.find((member) => member.type.host !== root);
  if (!below) return members && keyOn(root, members);
  return model.report(
    `hasPrincipalKey${at(claim.origin)} names ${below.displayName}, but only members of ${root.name}, the root of the hierarchy, can be keys.`,
  );
}
