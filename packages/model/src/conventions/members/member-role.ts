import { isClass } from '../../configuration/require-class';
import type { MemberSettings, TypeSettings } from '../../configuration/setting-values';
import type { TypeConfiguration } from '../../configuration/type-configuration';
import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import { enumMembers, readScalarType } from '../../member-types/scalar-type';
import type { EntityClass } from '../../metadata/value-type';
import { at, type Claim } from '../../precedence/claim';
import { backingFieldOf, isBackingField } from './member-access';
import { applyTypeDefaults } from './type-defaults';

type Role = MemberSettings['mapping'];

/** Whether a class was called an entity, owned or ignored, and by whom. */
export function mappingOfClass(
  model: ModelDraft,
  entityClass: EntityClass,
): Claim<TypeSettings['mapping']> | undefined {
  const fluent = model.configuration.types.get(entityClass)?.settings.winner('mapping');
  if (fluent?.origin.source === 'fluent') return fluent;
  return model.shapes.decoratedMapping(entityClass) ?? fluent;
}

/** Gathers what was said of a member, and decides whether it is a property, a navigation, an owned value or none. */
export function classifyMember(
  model: ModelDraft,
  member: MemberDraft,
  configurations: readonly TypeConfiguration[],
): void {
  for (let i = 0; i < configurations.length; i++) absorbMember(member, configurations[i] as TypeConfiguration);
  readDeclaredType(model, member);
  applyTypeDefaults(model, member);
  const { settings, targetClass } = member;
  const requested = settings.get('mapping');
  const classMapping = targetClass && mappingOfClass(model, targetClass);
  // A call that names the member beats a decorator on its class, but not a call that names the class.
  const followsClass =
    requested === 'navigation' && (classMapping?.value === 'owned' || classMapping?.origin.source === 'fluent');
  if (requested && !followsClass) member.role = requested;
  else {
    const { role, reason } = conventionalRole(model, member, classMapping?.value);
    member.role = role;
    if (reason) settings.suggest('mapping', role, reason);
  }
}

export function absorbMember(member: MemberDraft, configuration: TypeConfiguration): void {
  const said = configuration.members.get(member.name);
  if (!said) return;
  member.settings.absorb(said.settings);
  member.mention ??= said.origin;
  if (said.owned) member.ownedConfigurations.push(said.owned);
}

function conventionalRole(
  model: ModelDraft,
  member: MemberDraft,
  classMapping: TypeSettings['mapping'] | undefined,
): { role: Role; reason?: string } {
  const { shape, mention, targetClass, settings, type } = member;
  if (shape && !mention) {
    if (shape.hidden) return { role: 'ignored', reason: 'it is not public' };
    if (isBackingField(member)) return { role: 'ignored', reason: 'it is a backing field' };
    if (shape.accessor === 'set') return { role: 'ignored', reason: 'it has no getter' };
    // A collection is filled in place, so it needs no setter, only a field to hold it.
    // A Set behind a getter is mapped only on request, since it would add tables to existing schemas.
    const isArray = targetClass && member.isCollection && !member.isSet;
    const holdsCollection = isArray && backingFieldOf(model, member) !== undefined;
    if (shape.accessor === 'get' && !holdsCollection) return { role: 'ignored', reason: 'it has no setter' };
  }
  const storesItself = settings.winner('conversion') ?? settings.winner('columnType');
  if (!targetClass || (storesItself && !settings.winner('target'))) return { role: 'property' };
  if (classMapping === 'ignored') return { role: 'ignored', reason: 'its class is not mapped' };
  if (classMapping === 'owned') return { role: 'owned', reason: 'its class is owned' };
  if (type.storage === 'json' && classMapping !== 'entity' && !model.configuration.setNames.has(targetClass)) {
    return { role: 'owned', reason: 'it is within a JSON value' };
  }
  return { role: 'navigation' };
}

/** Adds what decorators and calls say of the member's type to what its class shows. */
function readDeclaredType(model: ModelDraft, member: MemberDraft): void {
  const { settings, shape } = member;
  if (member.mention) {
    const type = settings.winner('type');
    const scalar = type && readScalarType(type.value);
    if (type && !scalar) {
      model.report(
        `The type given for ${member.displayName}${at(type.origin)} is not one. Give String, Number, Date, a name such as 'uuid', or a Postgres type.`,
      );
    } else if (type && scalar) {
      const isExact = member.type.shape?.isReflected && shape?.kind;
      if (!isExact)
        member.declared = {
          ...shape,
          class: undefined,
          unmappable: undefined,
          kind: scalar.kind,
          array: scalar.array || undefined,
        };
      if (scalar.columnType) settings.claim('columnType', scalar.columnType, type.origin);
    }
    const values = settings.get('enum');
    if (values) {
      const members = enumMembers(values);
      const kind = Object.values(members).every((value) => typeof value === 'number') ? 'integer' : 'string';
      member.declared = { ...member.declared, kind, enum: { ...member.declared.enum, members } };
    }
  }
  member.targetClass = member.declared.class;
  member.isCollection = member.declared.array === true;
  // The field behind an accessor shows what the accessor cannot.
  const field = shape?.accessor && backingFieldOf(model, member);
  if (field && !shape.array && member.type.shape?.members.get(field)?.set)
    member.declared = { ...member.declared, set: true };

  const target = settings.winner('target');
  if (!target) return;
  const result: unknown = isClass(target.value) ? undefined : target.value();
  const targetClass = Array.isArray(result) ? result[0] : result;
  if (typeof targetClass !== 'function') {
    model.report(
      `@Navigation on ${member.displayName}${at(target.origin)} gives no class. Write () => Boat, or () => [Sail] for a collection, and check the import.`,
    );
    return;
  }
  if (!Array.isArray(result) && (member.isCollection || member.declared.set)) {
    model.report(
      `${member.displayName} is ${member.declared.set ? 'a Set' : 'an array'}, but its @Navigation${at(target.origin)} gives one class. Write () => [${model.shapes.nameOf(targetClass)}].`,
    );
  }
  member.targetClass = targetClass;
  member.isCollection ||= Array.isArray(result);
}
