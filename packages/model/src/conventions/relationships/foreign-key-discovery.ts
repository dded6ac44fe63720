import type { MemberDraft } from '../../drafts/member-draft';
import { findIgnoringCase } from '../../drafts/member-lookup';
import type { TypeDraft } from '../../drafts/type-draft';
import { canReference } from '../columns/value-kind';

/** Members whose names make them a foreign key. */
export interface Match {
  readonly members: readonly MemberDraft[];
  /** Named after the navigation, which is better evidence than the class. */
  readonly isByNavigation: boolean;
  readonly hasRightTypes: boolean;
}

/**
 * Looks for navigation + key, navigation + Id, class + key and class + Id, in that order and in any letter case.
 * The search ends at the first names that match, whatever their types.
 */
export function matchForeignKey(
  dependent: TypeDraft,
  navigation: MemberDraft | undefined,
  principal: TypeDraft,
  key: readonly MemberDraft[],
): Match | undefined {
  for (const prefix of navigation ? [navigation.name, principal.name] : [principal.name]) {
    const members = key.map(
      ({ name }) =>
        findIgnoringCase(dependent, prefix + name) ??
        (name.toLowerCase().startsWith(prefix.toLowerCase()) && key.length > 1
          ? findIgnoringCase(dependent, name)
          : undefined) ??
        (key.length === 1 ? findIgnoringCase(dependent, `${prefix}Id`) : undefined),
    );
    if (!members.every((member) => member !== undefined)) continue;
    const hasRightTypes = members.every((member, index) => canReference(member, key[index] as MemberDraft));
    return { members, isByNavigation: prefix === navigation?.name, hasRightTypes };
  }
  return undefined;
}

/** Whether the members hold the whole primary key, so that no two rows could have the same principal. */
export function coversPrimaryKey(dependent: TypeDraft, members: readonly MemberDraft[]): boolean {
  return dependent.root.primaryKey?.members.every((member) => members.includes(member)) ?? false;
}
