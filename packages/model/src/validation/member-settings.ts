import { DATA_TYPE_NAMES } from '../configuration/setting-values';
import { hasDefault, isInteger } from '../conventions/columns/value-generation';
import { describeType, kindOf } from '../conventions/columns/value-kind';
import type { MemberDraft } from '../drafts/member-draft';
import { suggestMember } from '../drafts/member-lookup';
import type { ModelDraft } from '../drafts/model-draft';
import { DeleteBehavior } from '../metadata/keys';
import { at, type Claim } from '../precedence/claim';
import { describeMismatch } from './member-values';

const COLUMN_ONLY = [
  'key',
  'maxLength',
  'precision',
  'columnName',
  'valueGenerated',
  'rowVersion',
  'concurrencyToken',
  'defaultValue',
  'defaultValueSql',
  'computedColumnSql',
] as const;

/** Each setting must be one that its member can have, with a value that makes sense. */
export function checkMemberSettings(model: ModelDraft): void {
  for (const member of model.members()) {
    if (!member.mention && model.configuration.typeDefaults.length === 0) continue;
    const refuse = (claim: Claim | undefined, problem: string): undefined =>
      claim && model.report(`${member.displayName}${at(claim.origin)} ${problem}`);
    if (member.role === 'property') {
      checkFacets(member, refuse);
      checkGeneration(member, refuse);
      checkRelationshipDecorators(member, refuse);
    } else if (member.role === 'navigation') {
      for (const setting of COLUMN_ONLY)
        refuse(
          member.settings.winner(setting),
          `is a navigation, which has no ${setting}. Set that on its foreign key.`,
        );
    }
  }
  for (const relationship of model.relationships) {
    const claim = relationship.settings.winner('onDelete');
    if (claim && Object.hasOwn(DeleteBehavior, claim.value)) continue;
    model.report(
      `The delete behaviour from ${relationship.displayName}${at(claim?.origin)} is not one of ${Object.keys(DeleteBehavior).join(', ')}.`,
    );
  }
}

type Refuse = (claim: Claim | undefined, problem: string) => undefined;

function checkFacets(member: MemberDraft, refuse: Refuse): void {
  const { settings, storage, shape, type } = member;
  if (!storage) return;
  const { kind, isArray } = storage.valueType;
  const isTime = kind === 'timestamp';
  const limits = { maxLength: [1, 2 ** 31 - 1], precision: isTime ? [0, 6] : [1, 1000], scale: [-1000, 1000] } as const;
  for (const setting of ['maxLength', 'precision', 'scale'] as const) {
    const claim = settings.winner(setting);
    const [min, max] = limits[setting];
    if (claim?.value === undefined || (Number.isInteger(claim.value) && claim.value >= min && claim.value <= max))
      continue;
    refuse(claim, `has a ${setting} of ${claim.value}. Give a whole number from ${min} to ${max}.`);
  }
  const given = (claim: Claim | undefined): Claim | undefined =>
    claim?.origin.source === 'convention' ? undefined : claim;
  if (!isArray && ['integer', 'double', 'numeric', 'bigint', 'boolean', 'timestamp'].includes(kind)) {
    refuse(
      given(settings.winner('maxLength')),
      `has a maximum length, but is ${describeType(member)}. Use @Range or a precision.`,
    );
  }
  const required = settings.winner('required');
  const isValueType =
    ['integer', 'double', 'bigint', 'boolean', 'timestamp'].includes(kindOf(member) ?? '') && !shape?.array;
  if (
    required?.value === false &&
    isValueType &&
    type.shape?.isReflected &&
    shape &&
    !shape.optional &&
    !shape.nullable
  ) {
    refuse(
      given(required),
      'is made optional, but its type has no room for a missing value. Add `?` or `| null` to it.',
    );
  }
  const dataType = settings.winner('dataType');
  if (dataType && !DATA_TYPE_NAMES.includes(dataType.value.type)) {
    refuse(dataType, `has a @DataType that is not one of ${DATA_TYPE_NAMES.join(', ')}.`);
  }
  const pattern = settings.winner('pattern');
  try {
    if (pattern) new RegExp(pattern.value.pattern);
  } catch (error) {
    refuse(pattern, `has a pattern that is not valid: ${(error as Error).message}.`);
  }
}

function checkGeneration(member: MemberDraft, refuse: Refuse): void {
  const { settings } = member;
  const sources = (['defaultValue', 'defaultValueSql', 'computedColumnSql', 'identity'] as const).filter(
    (setting) => settings.get(setting) !== undefined,
  );
  const [first, second] = sources;
  if (second) refuse(settings.winner(second), `has both ${first} and ${second}. Keep one.`);
  if (member.storage && !isInteger(member))
    refuse(
      settings.winner('identity'),
      `is an identity, but its column is ${member.storage.storeType}. Make it an integer or a bigint.`,
    );
  const generated = settings.winner('valueGenerated');
  if (generated && !['never', 'onAdd', 'onAddOrUpdate'].includes(generated.value)) {
    refuse(generated, "has a @DatabaseGenerated that is not 'none', 'identity' or 'computed'.");
  }
  const isFilledIn = member.principal !== undefined || (generated !== undefined && generated.value !== 'never');
  if (isFilledIn && member.shape?.accessor === 'get' && member.access?.write === member.name) {
    refuse(
      generated ?? settings.claims[0],
      'is generated or a foreign key, so a save must set it, but it has no setter. Add one, or a backing field.',
    );
  }
  const value = hasDefault(member) ? settings.get('defaultValue') : undefined;
  const mismatch = value === undefined ? undefined : describeMismatch(member, value);
  if (mismatch) refuse(settings.winner('defaultValue'), `has a default that ${mismatch}.`);
}

function checkRelationshipDecorators({ settings, type }: MemberDraft, refuse: Refuse): void {
  refuse(settings.winner('inverse'), 'has @InverseProperty, but is not a navigation.');
  refuse(settings.winner('onDelete'), 'has @OnDelete, but is not a navigation. Put it on the reference.');
  const claim = settings.winner('foreignKey');
  const [name = '', ...others] = claim?.value ?? [];
  if (!claim || type.findUnmapped(name)) return;
  const navigation = type
    .family()
    .map((relative) => relative.find(name))
    .find(Boolean);
  if (others.length === 0 && navigation?.role === 'navigation' && !navigation.isCollection) return;
  refuse(
    claim,
    `has @ForeignKey('${name}'), which on a key member must name one reference of ${type.name}.${navigation ? '' : suggestMember(type, name)}`,
  );
}
