import { hasDefault } from '../conventions/columns/value-generation';
import { emptyValueOf } from '../drafts/empty-value';
import type { MemberDraft, Storage } from '../drafts/member-draft';
import type { TypeDraft } from '../drafts/type-draft';
import type { EntityType } from '../metadata/entity-type';
import type {
  Construction,
  JsonMember,
  JsonShape,
  Member,
  MemberAccess,
  OwnedValue,
  Property,
} from '../metadata/members';
import { ownValueTypeOf } from './own-value-type';
import { rulesOf } from './validation-rules';

/** What every kind of member has. */
export function memberOf(draft: MemberDraft, declaringType: EntityType, holder: OwnedValue | undefined): Member {
  const { name, path, displayName, access, settings } = draft;
  const annotations = settings.annotations();
  return {
    name,
    path,
    displayName,
    declaringType,
    holder,
    access: access && Object.freeze(access),
    emptyValue: emptyValueOf(draft),
    isHidden: settings.get('hidden') === true,
    annotations,
  };
}

export function propertyOf(draft: MemberDraft, declaringType: EntityType, holder: OwnedValue | undefined): Property {
  const { settings, columnName, isRequired, isColumnNullable } = draft;
  const { valueType, converter, storeType, domainBaseType, maxLength, precision, scale } = draft.storage as Storage;
  const { name, path, displayName, access, emptyValue, isHidden, annotations } = memberOf(draft, declaringType, holder);
  const valueGenerated = settings.get('valueGenerated') ?? 'never';
  const valueGenerator = settings.get('valueGenerator');
  const collation = settings.get('collation');
  const isFilledHere =
    !valueGenerator &&
    valueGenerated === 'onAdd' &&
    valueType.kind === 'uuid' &&
    !valueType.isArray &&
    !converter &&
    !hasDefault(draft);
  // Spelled out in one literal, so that all properties have one shape for the engine.
  return Object.freeze({
    memberKind: 'property',
    name,
    path,
    displayName,
    declaringType,
    holder,
    access,
    emptyValue,
    isHidden,
    annotations,
    valueType: Object.freeze(valueType),
    converter,
    ownValueType: ownValueTypeOf(draft),
    json: jsonShapeOf(draft),
    columnName,
    columnOrder: settings.get('columnOrder'),
    storeType,
    domainBaseType,
    isRequired,
    isColumnNullable,
    isSystemColumn: settings.get('rowVersion') === true,
    maxLength,
    precision,
    scale,
    collation: typeof collation === 'object' ? collation.name : collation,
    collationSchema: typeof collation === 'object' ? collation.schema : undefined,
    comment: settings.get('comment'),
    valueGenerated,
    identity: valueGenerated === 'never' ? undefined : settings.get('identity'),
    generator: isFilledHere ? 'uuidV7' : undefined,
    valueGenerator,
    sentinel: settings.get('sentinel'),
    dataType: settings.get('dataType')?.type,
    defaultValue: settings.get('defaultValue'),
    defaultValueSql: settings.get('defaultValueSql'),
    computedColumnSql: settings.get('computedColumnSql'),
    isVirtual: settings.get('stored') === false,
    isConcurrencyToken: settings.get('concurrencyToken') === true,
    isDeferred: settings.get('deferred') === true,
    stamp: settings.get('stamp'),
    rules: rulesOf(draft),
  });
}

function jsonShapeOf({ target, isCollection, isSet }: MemberDraft): JsonShape | undefined {
  if (target?.storage !== 'json') return undefined;
  const members = Object.freeze([...target.members.values()].map(jsonMemberOf));
  return Object.freeze({ construction: constructionOf(target) as Construction, isCollection, isSet, members });
}

function jsonMemberOf(draft: MemberDraft): JsonMember {
  const { name, displayName, isRequired, settings } = draft;
  const { valueType, converter, maxLength } = draft.storage as Storage;
  return Object.freeze({
    name,
    displayName,
    jsonName: settings.get('jsonName') ?? name,
    access: Object.freeze(draft.access as MemberAccess),
    emptyValue: emptyValueOf(draft),
    isHidden: settings.get('hidden') === true,
    valueType,
    converter,
    ownValueType: ownValueTypeOf(draft),
    json: jsonShapeOf(draft),
    isRequired,
    maxLength,
    rules: rulesOf(draft),
  });
}

/** A constructor parameter takes the mapped member of its name, whatever the letter case or a leading underscore. */
export function constructionOf(type: TypeDraft): Construction | undefined {
  if (!type.shape) return undefined;
  const plain = (name: string): string => name.replace(/^_/, '').toLowerCase();
  const parameters = type.shape.constructorParameters?.map((parameter) => {
    const members = type
      .allMembers()
      .filter((member) => member.access && (member.isColumn || member.storage || member.target?.storage === 'inline'));
    return (
      members.find(({ name }) => name === parameter) ?? members.find(({ name }) => plain(name) === plain(parameter))
    )?.name;
  });
  return Object.freeze({ class: type.shape.class, parameters: parameters && Object.freeze(parameters) });
}
