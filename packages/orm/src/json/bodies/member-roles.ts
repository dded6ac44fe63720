import type { Construction, EntityMember, EntityType, ForeignKeyMetadata, JsonMember, Property } from '@keelson/model';
import { instantiate } from '@keelson/postgres';
import { type Fields, isAbsent } from '../../mapping/member-access';
import type { ValueMember } from '../values/read-value';
import type { ValueField } from './body-shape';

/**
 * The parts of the first key that a client sees any of. A query filter stands for those that are hidden, such as a
 * tenant's, and a parent for those that point at it.
 */
export function visibleKeyOf({ keys }: EntityType, parent: ForeignKeyMetadata | undefined): readonly Property[] {
  const isVisible = (part: Property): boolean => !!part.access && !part.isHidden && !parent?.properties.includes(part);
  return keys.map(({ properties }) => properties.filter(isVisible)).find((parts) => parts.length > 0) ?? [];
}

/** What a body's value for the member is good for. `undefined` where only Keelson or the database writes it. */
export function roleOf(
  member: ValueMember,
  type: EntityType | undefined,
  key: readonly Property[],
  parent: ForeignKeyMetadata | undefined,
): ValueField['role'] | undefined {
  if (!('memberKind' in member)) return 'data';
  if (member === type?.discriminator) return 'class';
  if (parent?.properties.includes(member)) return 'parent';
  if (key.includes(member))
    return member.valueGenerated === 'never' && !member.valueGenerator && !member.stamp ? 'key' : 'generatedKey';
  if (member.isConcurrencyToken && member.stamp !== 'deletedAt') return 'version';
  const hasDefault = member.defaultValue !== undefined || member.defaultValueSql !== undefined;
  const isKey = member.declaringType.keys.some(({ properties }) => properties.includes(member));
  const isGenerated =
    member.valueGenerated === 'onAddOrUpdate' || (member.valueGenerated === 'onAdd' && (isKey || !hasDefault));
  if (isGenerated || member.valueGenerator || member.stamp) return undefined;
  return isKey ? 'key' : 'data';
}

/** Whether an insert gives it a value when it has none. */
export function isFilledIn(member: ValueMember): boolean {
  if (!('memberKind' in member)) return false;
  return member.valueGenerated !== 'never' || member.defaultValue !== undefined || member.defaultValueSql !== undefined;
}

const blanks = new WeakMap<Construction['class'], Fields>();

/** Whether the class gives the member a value of its own accord. */
export function hasInitialValue(construction: Construction, { access }: EntityMember | JsonMember): boolean {
  try {
    if (!blanks.has(construction.class)) {
      blanks.set(construction.class, instantiate(construction, () => undefined) as Fields);
    }
    return access !== undefined && !isAbsent(blanks.get(construction.class)?.[access.read]);
  } catch {
    // The constructor or the getter cannot do without the value.
    return false;
  }
}
