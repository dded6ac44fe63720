import { isAbsent, readMember } from '../../mapping/member-access';
import type { KeySlot, PrincipalSlot, RelatedSlot } from '../../mapping/slots';
import type { TrackedEntity } from '../state/tracked-entity';
import { appendRead, appendTo } from './collections';
import { isNulled, showIfFree, showPrincipal } from './references';

// Links that keys already say. Making them never overwrites an edit, and never takes an entity from another.

/** Connects an entity that was just read with all that is tracked. */
export function connectRead(entry: TrackedEntity): void {
  const { keys, principals, dependents } = entry.layout;
  for (let at = 0; at < principals.length; at++) {
    const link = principals[at] as PrincipalSlot;
    entry.seeKey(link);
    if (entry.seenKeyIn(link) !== undefined && !connectByKey(entry, link)) entry.tracker.waiting.add(entry, link);
  }
  if (dependents.length > 0) for (const key of keys) adoptWaiting(entry, key, true);
}

/** Connects a dependent with the principal that its foreign key names, and says whether that is tracked. */
function connectByKey(entry: TrackedEntity, link: PrincipalSlot): boolean {
  const principal = entry.tracker.identities.find(link.key, entry.seenKeyIn(link));
  const side = principal?.layout.dependentSlot(link.foreignKey);
  if (principal !== undefined && side !== undefined) connect(entry, link, principal, side, true);
  return side !== undefined;
}

/** Connects the dependents that already point at a key that the entry has just got. */
export function adoptWaiting(principal: TrackedEntity, key: KeySlot, isJustRead: boolean): void {
  const { waiting, spellings } = principal.tracker;
  const identity = principal.filedUnder(key);
  if (identity === undefined) return;
  const adopt = (side: RelatedSlot, spelling: unknown): void => {
    for (const dependent of waiting.take(side.foreignKey, spelling)) {
      connect(dependent, dependent.layout.principalSlot(side.foreignKey), principal, side, isJustRead);
    }
  };
  for (const side of principal.layout.dependents) {
    if (side.foreignKey.principalKey !== key.key) continue;
    adopt(side, identity);
    for (const spelling of spellings.othersOf(key.key, identity)) adopt(side, spelling);
  }
}

function connect(
  dependent: TrackedEntity,
  link: PrincipalSlot,
  principal: TrackedEntity,
  side: RelatedSlot,
  isJustRead: boolean,
): void {
  dependent.putSlot(link.principalAt, principal);
  const reference = link.foreignKey.toPrincipal;
  const value = reference && readMember(dependent.entity, reference);
  if (isAbsent(value) && !isNulled(dependent, link, value)) showPrincipal(dependent, link, principal);
  relate(principal, side, dependent, isJustRead);
  if (dependent.layout.joins.length > 0) connectEnds(dependent);
}

/** Puts the two entities that a join entity is between in each other's collections. */
function connectEnds(join: TrackedEntity): void {
  for (const skip of join.layout.joins) {
    const owner = join.principalBy(skip.foreignKey);
    const target = join.principalBy(skip.targetForeignKey);
    if (owner && target && !join.isRemoved) relate(owner, owner.layout.skipSlot(skip), target, false);
  }
}

function relate(owner: TrackedEntity, side: RelatedSlot, entry: TrackedEntity, isJustRead: boolean): void {
  const known = owner.relatedIn(side)?.size ?? 0;
  if (!owner.relate(side, entry)) return;
  if (!side.isCollection) showIfFree(owner, side, entry);
  else if (side.navigation === undefined) return;
  else if (isJustRead) appendRead(owner, side, entry.entity);
  else appendTo(owner, side, [entry.entity], known);
}
