import { hasDesignType } from '../decorators/registry';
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
  if (declared.set && !settings.winner('columnType')) {
    model.report(
      `${displayName} is a Set, and the class of its elements is unknown. Give it with @Navigation(() => [Other]), or ${reflectRemedy(model, member)}. For a set of plain values, use an array or hasConversion.`,
    );
  } else if (unmappable?.match(/^(Readonly)?Set<\w+>$/) && !settings.winner('columnType')) {
    model.report(
      `${displayName} has no column for its type, ${unmappable}. If it holds entities, run \`keelson reflect\` again. For plain values, use an array or hasConversion.`,
    );
  } else if (unmappable !== undefined) {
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
      `The type of ${displayName} is unknown. Give it with a decorator such as ${decorator}, or ${reflectRemedy(model, member)}.${metadataHint(member)}`,
    );
  }
}

function reportUnknownTarget(model: ModelDraft, member: MemberDraft): void {
  const { displayName, shape, declared, type, mention } = member;
  if (!shape && type.shape?.isComplete !== false && (type.shape?.isReflected || suggestMember(type, member.name))) {
    model.report(`${displayName} is configured${at(mention)}, but does not exist.${suggestMember(type, member.name)}`);
  } else if (declared.kind || (declared.unmappable !== undefined && !declared.set)) {
    model.report(
      `${displayName} is configured as a navigation${at(mention)}, but its type, ${declared.kind ?? declared.unmappable}, is not a class. Use property(…) for a column.`,
    );
  } else {
    model.report(
      `The class that ${displayName} leads to is unknown. Give it with @Navigation(() => Other) or @Navigation(() => [Other]), or ${reflectRemedy(model, member)}.${metadataHint(member)}`,
    );
  }
}

/** A decorated member with no `design:type` at all was compiled without the metadata. */
function metadataHint({ type, name }: MemberDraft): string {
  const { shape } = type;
  if (!shape?.decorators.some(({ members }) => members.has(name)) || hasDesignType(shape.class, name)) return '';
  return ' The compiler left no type beside its decorator. That needs experimentalDecorators and emitDecoratorMetadata, and a compiler that honours them: tsc and SWC do, while tsx and esbuild do not.';
}

function reflectRemedy(model: ModelDraft, { type }: MemberDraft): string {
  if (model.configuration.reflectedTypes.length === 0) return REFLECT;
  return `run \`keelson reflect\` again with the file of ${type.name}, which the reflected types lack`;
}
