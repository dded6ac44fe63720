import type { MemberDraft } from '../../drafts/member-draft';
import { compareNames } from '../../naming/identifiers';

/** EF Core's order for keys, foreign keys and indexes: the shorter first, then by name. */
export function compareMemberLists(a: readonly MemberDraft[], b: readonly MemberDraft[]): number {
  let order = a.length - b.length;
  for (let i = 0; order === 0 && i < a.length; i++) order = compareNames(a[i]?.path ?? '', b[i]?.path ?? '');
  return order;
}
