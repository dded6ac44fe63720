import type { MemberDraft } from '../drafts/member-draft';
import { suggestMember } from '../drafts/member-lookup';
import type { ModelDraft } from '../drafts/model-draft';
import type { TypeDraft } from '../drafts/type-draft';
import { at } from '../precedence/claim';

export function checkOwnedValues(model: ModelDraft): void {
  for (const type of model.types) {
    if (!type.owner) continue;
    const back = type.settings.winner('ownerNavigation');
    if (back && !type.shape?.members.has(back.value)) {
      model.report(
        `withOwner${at(back.origin)} names '${back.value}', which ${type.name} does not have.${suggestMember(type, back.value)}`,
      );
    }
    if (type.storage === 'json') checkJson(model, type);
    const key = type.settings.winner('primaryKey');
    if (type.storage !== 'table' && key?.origin.source === 'fluent') {
      model.report(
        `${type.displayName} is given a key${at(key.origin)}, but is stored in its owner's row. Remove the key, or call toTable.`,
      );
    }
    for (const member of type.members.values()) {
      if (
        member.role !== 'navigation' ||
        type.storage === 'table' ||
        member.relationship?.dependent.navigation === member
      )
        continue;
      if (type.storage === 'inline' && !member.relationship) continue;
      const remedy =
        type.storage === 'json'
          ? 'a JSON value cannot refer to entities'
          : 'an inline owned value can only hold references with their foreign keys';
      model.report(`${member.displayName} is a navigation, but ${remedy}. Move it to the entity, or ignore it.`);
    }
  }
}

function checkJson(model: ModelDraft, type: TypeDraft): void {
  const table = type.settings.winner('table');
  if (table?.origin.source === 'fluent')
    model.report(
      `${type.displayName} is stored as JSON, but also names a table${at(table.origin)}. Keep one of the two.`,
    );
  const byKey = new Map<string | undefined, MemberDraft>();
  for (const member of type.members.values()) {
    const key = member.settings.get('jsonName');
    const rival = byKey.get(key);
    if (rival)
      model.report(
        `${rival.displayName} and ${member.displayName} both have the JSON key '${key}'. Rename one with hasJsonPropertyName.`,
      );
    if (!member.access)
      model.report(
        `${member.displayName} is a shadow member${at(member.mention)}, which a JSON value cannot have. Add it to ${type.name}.`,
      );
    byKey.set(key, member);
  }
}
