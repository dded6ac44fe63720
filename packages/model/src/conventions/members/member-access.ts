import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import { didYouMean } from '../../errors/did-you-mean';
import { at } from '../../precedence/claim';

/** The field that a member was given, or `_name` behind the accessors `name`. */
export function backingFieldOf(model: ModelDraft, member: MemberDraft): string | undefined {
  const given = member.settings.get('field');
  if (given !== undefined || !member.shape?.accessor || !model.uses('backingField')) return given;
  const field = member.type.shape?.members.get(`_${member.name}`);
  return field && !field.accessor ? `_${member.name}` : undefined;
}

/** Whether a field only holds another member's value. */
export function isBackingField({ type, name }: MemberDraft): boolean {
  if (name.startsWith('_') && type.shape?.members.get(name.slice(1))?.accessor) return true;
  for (const { members } of type.configurations) {
    for (const { settings } of members.values()) if (settings.get('field') === name) return true;
  }
  return false;
}

/** Chooses the JavaScript property through which each member is read and written: its field, where it has one. */
export function chooseMemberAccess(model: ModelDraft): void {
  for (const member of model.members()) {
    const { name, shape, settings, type } = member;
    const field = backingFieldOf(model, member);
    if (field === undefined) {
      if (shape) member.access = { read: name, write: name, materialize: name };
      if (shape?.accessor === 'set' || (shape?.accessor === 'get' && !isConstructorArgument(member))) {
        model.report(
          `${member.displayName} is mapped${at(member.mention)}, but has no ${shape.accessor === 'get' ? 'setter' : 'getter'} and no backing field. Add one, name the field with hasField, or leave the member out.`,
        );
      }
      continue;
    }
    settings.suggest('field', field, 'it is named after the accessor');
    checkField(model, member, field);
    const mode =
      settings.get('accessMode') ?? type.settings.get('accessMode') ?? model.configuration.settings.get('accessMode');
    const preferred = mode === 'property' || mode === 'fieldDuringConstruction' ? name : field;
    const read = shape && shape.accessor !== 'set' ? preferred : field;
    const write = shape && shape.accessor !== 'get' ? preferred : field;
    member.access = { read, write, materialize: mode === 'property' ? write : field };
  }
}

/** A member that the constructor takes needs no setter. */
function isConstructorArgument({ type, name, role }: MemberDraft): boolean {
  return role === 'property' && type.shape?.constructorParameters?.includes(name) === true;
}

function checkField(model: ModelDraft, member: MemberDraft, field: string): void {
  const { type, settings } = member;
  const where = `${member.displayName}${at(settings.winner('field')?.origin)}`;
  if (field.startsWith('#')) {
    model.report(
      `The field of ${where} is #private, which only its class can reach. Give the member a getter and a setter instead.`,
    );
  } else if (type.shape?.isReflected && !type.shape.members.has(field)) {
    model.report(
      `The field of ${where} is '${field}', which ${type.name} does not have.${didYouMean(field, type.shape.members.keys())}`,
    );
  } else if (field !== member.name && type.find(field)) {
    model.report(
      `${type.displayName}.${field} is mapped itself, and is also the field of ${where}. Configure only one of the two.`,
    );
  }
}
