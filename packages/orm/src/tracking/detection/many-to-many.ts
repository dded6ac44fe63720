import { instanceFrom } from '../../mapping/plain-input';
import type { Fixup } from '../linking/fixup';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Discovery } from './discovery';
import type { SkipChange } from './observer';

/** Adds and removes the join entities that changed collections call for, and gives those that it made. */
export function applySkipChanges(changes: readonly SkipChange[], fixup: Fixup, discovery: Discovery): TrackedEntity[] {
  // Noted first, so that the other end does not add what the user has already put in.
  for (const { owner, side, added } of changes) {
    for (const target of added) fixup.editor.include(owner, side, target, true);
  }
  const made: TrackedEntity[] = [];
  for (const { owner, side, added, removed } of changes) {
    const { foreignKey, targetForeignKey, joinType } = side.navigation;
    const joins = new Map<TrackedEntity | undefined, TrackedEntity[]>();
    for (const join of owner.dependentsBy(foreignKey)) {
      const target = join.principalBy(targetForeignKey);
      joins.set(target, [...(joins.get(target) ?? []), join]);
    }
    for (const target of removed) {
      fixup.editor.exclude(owner, side, target);
      for (const join of joins.get(target) ?? []) {
        join.mark('isRemoved', true);
        fixup.editor.unpair(join);
      }
    }
    for (const target of added) {
      const existing = joins.get(target);
      const kept = existing?.find((join) => !join.isRemoved) ?? existing?.[0];
      if (kept !== undefined) {
        kept.mark('isRemoved', false);
        fixup.editor.pair(kept);
        continue;
      }
      const entry = discovery.create(joinType.class ? instanceFrom(joinType, {}).entity : {}, joinType);
      for (const [key, reference] of [
        [foreignKey, owner],
        [targetForeignKey, target],
      ] as const) {
        const link = entry.layout.principalSlot(key);
        fixup.apply({ entry, link, reference });
      }
      entry.mark('isImplied', true);
      made.push(entry);
    }
  }
  return made;
}
