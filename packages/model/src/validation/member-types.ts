import type { MemberDraft } from '../drafts/member-draft';
import { suggestMember } from '../drafts/member-lookup';
import type { ModelDraft } from '../drafts/model-draft';
import { at } from '../precedence/claim';

const REFLECT = 'run `keelson reflect` and give its types to conventions.useTypes';

/** Every mapped member must exist and have a type that can be stored. None is guessed, and none is skipped. */
export function checkMemberTypes(model: ModelDraft): void {
  for (const { shape, unmapped } of model.types) {
    if (shape?.staleMembers.length) {
      model.report(`The reflected types are stale: ${shape.staleMembers.join('; ')}. Run \`keelson reflect\` again.`);
    }
    for (const member of unmapped.values()) {
      const hint = member.shape || !shape?.isReflected ? undefined : suggestMember(member.type, member.name);
      if (hint) model.report(`${member.displayName} is ignored${at(member.mention)}, but does not exist.${hint}`);
    }
  }
  for (const member of model.members()) {
    if (member.role === 'property') checkProperty(model, member);
    else if (!member.targetClass) reportUnknownTarget(model, member);
    else if (member.role === 'navigation' && !member.target) {
      model.report(
        `${member.displayName}${at(member.mention)} leads to ${model.shapes.nameOf(member.targetClass)}, which is not an entity here. Make it one, or ignore the member.`,
      );
    } else {
      const claim = member.settings.winner('collection');
      if (!claim || claim.value === member.isCollection) continue;
      const remedy = member.isCollection
        ? 'is a collection. Use hasMany or ownsMany'
        : 'is not a collection. Use hasOne or ownsOne';
      model.report(`${member.displayName}${at(claim.origin)} ${remedy}.`);
    }
  }
}

function checkProperty(model: ModelDraft, member: MemberDraft): void {
  if (member.storage) return;
  const { displayName, declared, shape, settings, type } = member;
  if (settings.winner('conversion') || settings.get('rowVersion') || declared.kind) return;
  if (type.shape?.staleMembers.length) return;
  if (member.principal && !member.principal.storage) return;
  const unmappable = declared.unmappable ?? (declared.class && model.shapes.nameOf(declared.class));
  if (unmappable !== undefined) {
    model.report(
      `${displayName} has no column for its type, ${unmappable}. Store it with hasConversion or as Json<T>, or leave it out with @NotMapped() or ignore.`,
    );
  } else if (!shape) {
    const hint =
      suggestMember(type, member.name) || ` For a shadow member, give its type: property('${member.name}', String).`;
    model.report(`${displayName} is configured${at(member.mention)}, but does not exist.${hint}`);
  } else if (!settings.winner('columnType')) {
    const decorator = declared.array
      ? "@Column({ type: 'text[]' }) or @Navigation(() => [Other])"
      : "@Column({ type: 'text' }) or @Navigation(() => Other)";
    model.report(
      `The type of ${displayName} is unknown. Give it with a decorator such as ${decorator}, or ${reflectRemedy(model, member)}.`,
    );
  }
}

function reportUnknownTarget(model: ModelDraft, member: MemberDraft): void {
  const { displayName, shape, declared, type, mention } = member;
  if (!shape && type.shape?.isComplete !== false && (type.shape?.isReflected || suggestMember(type, member.name))) {
    model.report(`${displayName} is configured${at(mention)}, but does not exist.${suggestMember(type, member.name)}`);
  } else if (declared.kind || declared.unmappable !== undefined) {
    model.report(
      `${displayName} is configured as a navigation${at(mention)}, but its type, ${declared.kind ?? declared.unmappable}, is not a class. Use property(…) for a column.`,
    );
  } else {
    model.report(
      `The class that ${displayName} leads to is unknown. Give it with @Navigation(() => Other) or @Navigation(() => [Other]), or ${reflectRemedy(model, member)}.`,
    );
  }
}

function reflectRemedy(model: ModelDraft, { type }: MemberDraft): string {
  if (model.configuration.reflectedTypes.length === 0) return REFLECT;
  return `run \`keelson reflect\` again with the file of ${type.name}, which the reflected types lack`;
}
