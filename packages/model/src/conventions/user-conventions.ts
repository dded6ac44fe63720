import type { ModelConfiguration } from '../configuration/model-configuration';
import { TypeConfiguration } from '../configuration/type-configuration';
import type { MemberDraft } from '../drafts/member-draft';
import type { ModelDraft } from '../drafts/model-draft';
import type { RelationshipDraft } from '../drafts/relationship-draft';
import type { TypeDraft } from '../drafts/type-draft';
import type { Convention, ConventionEntityType, ConventionForeignKey, ConventionProperty } from '../fluent/convention';
import { EntityTypeBuilder } from '../fluent/entity-type-builder';
import { ModelBuilder } from '../fluent/model-builder';
import { PropertyBuilder } from '../fluent/property-builder';
import type { DeleteBehavior } from '../metadata/keys';
import type { EntityClass } from '../metadata/value-type';
import { kindOf } from './columns/value-kind';

/** Runs a convention on a draft. Its claims go to the configuration, from which the next draft is made. */
export function applyConvention(convention: Convention, draft: ModelDraft): void {
  const { configuration } = draft;
  configuration.author = { source: 'convention', reason: convention.name };
  const entityTypes = draft.types.flatMap((type) =>
    type.shape && !type.owner ? viewEntity(configuration, type, type.shape.class) : [],
  );
  convention.apply({ entityTypes, builder: new ModelBuilder(configuration) });
}

/** An entity as a convention, or a function given to `model.entities`, sees it. */
export function viewEntity(model: ModelConfiguration, type: TypeDraft, entityClass: EntityClass): ConventionEntityType {
  return {
    name: type.name,
    class: entityClass,
    baseClass: type.base?.shape?.class,
    annotations: type.settings.annotations(),
    properties: propertiesOf(type).map((member) => viewProperty(model, member)),
    foreignKeys: type.foreignKeys.map((relationship) => viewForeignKey(model, relationship)),
    builder: new EntityTypeBuilder(model, configurationOf(model, type)),
  };
}

function propertiesOf(type: TypeDraft): MemberDraft[] {
  return [...type.members.values()].flatMap((member) => {
    if (member.role === 'owned') return member.target ? propertiesOf(member.target) : [];
    return member.role === 'property' ? member : [];
  });
}

function viewProperty(model: ModelConfiguration, member: MemberDraft): ConventionProperty {
  return {
    name: member.name,
    kind: kindOf(member),
    isRequired: member.isRequired,
    isKey: member.type.host.root.primaryKey?.members.includes(member) ?? false,
    isForeignKey: member.principal !== undefined,
    annotations: member.settings.annotations(),
    get builder(): PropertyBuilder {
      const { settings } = configurationOf(model, member.type).member(member.name, model.origin());
      // A shadow that a built-in convention made is made again in the next draft, and needs its type to be known for it.
      if (!member.shape && !member.principal && member.declared.kind && !settings.winner('type')) {
        settings.claim('type', member.declared.array ? [member.declared.kind] : member.declared.kind, model.origin());
      }
      return new PropertyBuilder(model, settings);
    },
  };
}

function viewForeignKey(model: ModelConfiguration, relationship: RelationshipDraft): ConventionForeignKey {
  const { dependent, principal, members, isRequired, configurations } = relationship;
  return {
    members: members.map(({ path }) => path),
    principalClass: principal.type.shape?.class,
    isRequired,
    onDelete(behavior: DeleteBehavior): void {
      const origin = model.origin();
      const navigation = dependent.navigation ?? principal.navigation;
      if (navigation)
        configurationOf(model, navigation.type)
          .member(navigation.name, origin)
          .settings.claim('onDelete', behavior, origin);
      else configurations[0]?.settings.claim('onDelete', behavior, origin);
    },
  };
}

/** Where further calls for a type are recorded. */
export function configurationOf(model: ModelConfiguration, { owner, shape, joinCalls }: TypeDraft): TypeConfiguration {
  if (joinCalls?.[0]) return joinCalls[0];
  if (!owner) return shape ? model.type(shape.class) : new TypeConfiguration();
  const member = configurationOf(model, owner.type).member(owner.name, model.origin());
  member.owned ??= new TypeConfiguration();
  return member.owned;
}
