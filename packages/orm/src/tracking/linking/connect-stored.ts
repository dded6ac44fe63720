import type { KeySlot, PrincipalSlot, RelatedSlot } from '../../mapping/entity-layout';
import { isAbsent, readMember, writeMember } from '../../mapping/member-access';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { appendFresh, appendTo } from './navigation-values';

/** Connects an entity that was just read with all that is tracked. It never overwrites what the user has set. */
export function connectLoaded(tracker: Tracker, entry: TrackedEntity): void {
  const { keys, principals, dependents } = entry.layout;
  for (const link of principals) {
    const identity = entry.identityIn(link);
    if (identity === undefined) continue;
    entry.slots[link.slot + 1] = identity;
    const principal = tracker.identities.of(link.key).get(identity);
    const side = principal?.layout.dependentSlot(link.foreignKey);
    if (principal !== undefined && side !== undefined) connect(entry, link, principal, side, true);
    else tracker.waiting.add(entry, link);
  }
  if (dependents.length > 0) for (const key of keys) adoptWaiting(tracker, entry, key, true);
}

/** Connects the dependents that already point at a key that the entry has just got. */
export function adoptWaiting(tracker: Tracker, principal: TrackedEntity, key: KeySlot, isFresh: boolean): void {
  const identity = principal.slots[key.slot];
  if (identity === undefined) return;
  for (const side of principal.layout.dependents) {
    if (side.foreignKey.principalKey !== key.key) continue;
    for (const dependent of tracker.waiting.take(side.foreignKey, identity)) {
      connect(dependent, dependent.layout.principalSlot(side.foreignKey), principal, side, isFresh);
    }
  }
}

function connect(
  dependent: TrackedEntity,
  link: PrincipalSlot,
  principal: TrackedEntity,
  side: RelatedSlot,
  isFresh: boolean,
): void {
  dependent.slots[link.slot] = principal;
  const reference = link.foreignKey.toPrincipal;
  if (reference !== undefined && isAbsent(readMember(dependent.entity, reference))) {
    writeMember(dependent.entity, reference, principal.entity);
  }
  relate(principal, side, dependent, isFresh);
  for (const skip of dependent.layout.joins) {
    const owner = dependent.principalBy(skip.foreignKey);
    const target = dependent.principalBy(skip.targetForeignKey);
    if (owner && target && !dependent.isRemoved) relate(owner, owner.layout.skipSlot(skip), target, false);
  }
}

function relate(owner: TrackedEntity, side: RelatedSlot, entry: TrackedEntity, isFresh: boolean): void {
  const related = owner.ensureRelatedIn(side);
  const known = related.size;
  const { navigation } = side;
  if (related.add(entry).size === known || navigation === undefined) return;
  if (!side.isCollection) {
    if (isAbsent(readMember(owner.entity, navigation))) writeMember(owner.entity, navigation, entry.entity);
  } else if (isFresh) appendFresh(owner.entity, navigation, entry.entity);
  else appendTo(owner.entity, navigation, [entry.entity], known);
}
