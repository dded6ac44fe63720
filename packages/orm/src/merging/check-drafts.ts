import type { Property } from '@keelson/model';
import type { BodyIssues } from '../json/bodies/body-issues';
import type { Draft } from '../json/bodies/draft';
import { storedIn } from '../json/bodies/read-body';
import { isSameValue } from '../json/values/read-value';
import { isAbsent } from '../mapping/member-access';
import { rowOf, type StoredAggregate } from './stored-aggregate';

/** Reports the keys that a body would change, and the children that it says belong to another parent. */
export function checkKeys(drafts: readonly Draft[], aggregate: StoredAggregate, issues: BodyIssues): void {
  for (const draft of drafts) {
    const { shape, path, stored, values } = draft;
    for (const [{ member, role }, value] of values) {
      const fail = (message: string): undefined => issues.add(shape.name, [...path, member.name], 'value', message);
      if (role === 'parent' && value !== null) {
        const own = aggregate.valueIn(draft, member as Property);
        if (isAbsent(own) || isSameValue(member, value, own)) continue;
        fail(`${member.displayName} is not the key of this ${draft.foreignKey?.principal.name}. Leave it out.`);
      } else if (role === 'key' && stored && !shape.key.includes(member as Property)) {
        const isChanged = !isSameValue(member, value, storedIn(draft, { member }));
        if (isChanged) fail(`${member.displayName} is part of a key, so it cannot change.`);
      }
    }
  }
}

/** The stored entities whose version is not the one that the body was made from. */
export function staleEntities(drafts: readonly Draft[]): object[] {
  const isStale = (draft: Draft): boolean =>
    draft.stored !== undefined &&
    [...draft.values].some(
      ([field, value]) => field.role === 'version' && !isSameValue(field.member, value, storedIn(draft, field)),
    );
  return [...new Set(drafts.filter(isStale).map((draft) => rowOf(draft).stored as object))];
}
