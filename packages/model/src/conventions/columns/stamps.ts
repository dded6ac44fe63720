import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import type { QueryFilter } from '../../metadata/entity-type';
import { isUntyped } from './value-kind';

/** The name of the query filter that `@DeletedAt` adds. */
export const SOFT_DELETE_FILTER = 'softDelete';

/** A member that Keelson stamps with the time is a `Date`, and a row that is not deleted has no time of deletion. */
export function describeStamps(model: ModelDraft): void {
  for (const member of model.members('property')) {
    const stamp = member.settings.get('stamp');
    if (!stamp) continue;
    if (isUntyped(member)) member.declared = { ...member.declared, kind: 'timestamp' };
    if (stamp !== 'deletedAt') continue;
    member.settings.suggest('required', false, 'only a deleted row has it');
    member.settings.suggest('concurrencyToken', true, 'a save must not write to a row that has been deleted since');
  }
}

export function deletedAtOf({ root }: TypeDraft): MemberDraft | undefined {
  return [...root.members.values()].find(({ settings }) => settings.get('stamp') === 'deletedAt');
}

/** The filter that hides a hierarchy's deleted rows, if its deletes are soft. */
export function softDeleteFilters(root: TypeDraft): QueryFilter[] {
  const name = deletedAtOf(root)?.name;
  if (name === undefined) return [];
  const predicate = (entity: Record<string, { isNull(): unknown }>): unknown => entity[name]?.isNull();
  return [Object.freeze({ name: SOFT_DELETE_FILTER, predicate, isEnforced: false })];
}
