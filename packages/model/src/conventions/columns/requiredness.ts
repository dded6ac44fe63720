import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import type { RelationshipDraft } from '../../drafts/relationship-draft';
import { at } from '../../precedence/claim';
import { kindOf } from './value-kind';

/** Decides which members must have a value: by keys, then by relationships, then by their types. */
export function applyRequiredness(model: ModelDraft): void {
  for (const { keys } of model.types) {
    for (const key of keys) for (const member of key.members) requireKeyMember(model, member);
  }
  for (const relationship of model.relationships) passToForeignKey(model, relationship);
  for (const member of model.members()) {
    if (member.role === 'navigation' || (member.role === 'owned' && member.isCollection)) continue;
    const { required, reason } = requiredByType(model, member);
    member.settings.suggest('required', required, reason);
  }
}

function requiredByType(model: ModelDraft, member: MemberDraft): { required: boolean; reason: string } {
  const { shape, type, settings } = member;
  const field = settings.get('field');
  const declared = shape ?? (field === undefined ? undefined : type.shape?.members.get(field));
  if (!declared) return { required: false, reason: 'a shadow member is optional' };
  if (!model.uses('requiredFromType')) return { required: false, reason: 'nothing requires it' };
  if (!type.shape?.isReflected) return { required: true, reason: 'it has no @Optional()' };
  return declared.optional || declared.nullable
    ? { required: false, reason: 'the type is nullable' }
    : { required: true, reason: 'the type is not nullable' };
}

function requireKeyMember(model: ModelDraft, member: MemberDraft): void {
  const claim = member.settings.winner('required');
  if (claim?.value === false && claim.origin.source === 'fluent') {
    model.report(
      `${member.displayName} is part of a key, so it cannot be optional${at(claim.origin)}. Remove isRequired(false), or use a unique index.`,
    );
  }
  if (claim?.value !== false) member.settings.suggest('required', true, 'it is part of a key');
  else member.settings.claim('required', true, { ...claim.origin, site: undefined, reason: 'it is part of a key' });
}

function passToForeignKey(model: ModelDraft, relationship: RelationshipDraft): void {
  const { members, settings, dependent } = relationship;
  const claim = settings.winner('required');
  if (!claim) {
    // A member's own type says whether it is required, but a shadow has only its navigation's.
    const { navigation } = dependent;
    if (!navigation || !requiredByType(model, navigation).required) return;
    if (
      members.some(
        (member) => member.shape && !(member.settings.get('required') ?? requiredByType(model, member).required),
      )
    )
      return;
    for (const member of members)
      if (!member.shape) member.settings.suggest('required', true, `${navigation.displayName} is required`);
    return;
  }
  const keyMembers = dependent.type.root.primaryKey?.members ?? [];
  for (const member of members) {
    if (!claim.value && (keyMembers.includes(member) || !canBeEmpty(member, claim.origin.source === 'fluent')))
      continue;
    // What is said of the member itself beats what the same source says of its relationship.
    member.settings.claim('required', claim.value, { ...claim.origin, order: Math.min(claim.origin.order, -1) });
  }
}

/** As in EF Core, where a string can be null whatever its annotation, but a number cannot. */
function canBeEmpty(member: MemberDraft, isFluent: boolean): boolean {
  const { shape, type } = member;
  if (!shape || shape.optional || shape.nullable) return true;
  return isFluent && (!type.shape?.isReflected || kindOf(member) === 'string');
}
