import type { EntityMember } from '@keelson/model';
import { copyOf } from '../../mapping/collection-values';
import type { Column } from '../../mapping/column';
import { isAbsent, readMember, writeMember } from '../../mapping/member-access';
import type { PrincipalSlot } from '../../mapping/slots';
import { instanceOf } from '../../mapping/snapshotter';
import { detectChangesOf } from '../detection/reconcile';
import { detach, withAppendages } from '../linking/detach';
import { Fixup } from '../linking/fixup';
import { swapInstance } from '../linking/swap-instance';
import { EntityState } from '../state/entity-state';
import { hasChangedPartsIn, isModified, stateOf } from '../state/modifications';
import { isKeyless } from '../state/owned-parts';
import { restoreValues } from '../state/restore-values';
import { snapshotsOf } from '../state/snapshots';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { patchValues } from './patch-values';

/**
 * Runs `read` so that every tracked entity that it reads takes its row's values. Normally one keeps its own, but under
 * a lock that would be the very lost update that the lock is there to prevent.
 */
export function refreshing<T>(tracker: Tracker | undefined, read: () => T): T {
  if (tracker === undefined) return read();
  const before = tracker.freshSince;
  tracker.freshSince = ++tracker.clock;
  try {
    return read();
  } finally {
    tracker.freshSince = before;
  }
}

/**
 * Gives an entity the values of its row, but for the members that the user has changed. With such changes it also keeps
 * its concurrency tokens, since they say what the changes were based on.
 */
export function refresh(entry: TrackedEntity, stored: unknown[]): void {
  const { tracker, layout } = entry;
  tracker.journal.atomically(() => {
    entry.mark('readAt', ++tracker.clock);
    const differs = layout.columns.some(
      (column) => !column.matches(column.valueFrom(stored[column.index]), entry.slots),
    );
    if (differs || layout.ownedSides.length > 0) detectChangesOf(entry);
    if (differs) mergeRow(entry, stored);
    reopenParts(entry);
  });
}

function mergeRow(entry: TrackedEntity, stored: readonly unknown[]): void {
  const { columns, principals } = entry.layout;
  const hasEdits = stateOf(entry) !== EntityState.Unchanged;
  const isMoved = (link: PrincipalSlot): boolean =>
    entry.severed?.includes(link) || link.columns.some((column) => isModified(entry, column));
  const moved = principals.filter(isMoved);
  const isKept = (column: Column): boolean =>
    isModified(entry, column) ||
    moved.some((link) => link.columns.includes(column)) ||
    (column.property.isConcurrencyToken && (hasEdits || !entry.isAsStored(column)));
  const taken = columns.filter((column) => !isKept(column) && !column.isKey);
  const wanted = snapshotsOf(entry);
  // A value that cannot be stored has no snapshot to be kept in. The save will refuse it.
  if (columns.some((column) => isAbsent(wanted[column.index]) && !isAbsent(entry.get(column)))) return;
  for (const { index } of taken) wanted[index] = stored[index];
  patchValues(entry, wanted);
  giveValues(entry, wanted);
  for (const { index } of taken) entry.putSlot(index, stored[index]);
  if (!hasEdits) entry.mark('isGiven', false);
  relink(
    entry,
    principals.filter((link) => !moved.includes(link) && entry.identityIn(link) !== entry.seenKeyIn(link)),
  );
}

/** Drops every pending change of an entry's own row: it gets the values in `snapshots`, and the principals that they name. */
export function resetTo(entry: TrackedEntity, snapshots: unknown[]): void {
  giveValues(entry, snapshots);
  for (const { index } of entry.layout.columns) entry.putSlot(index, snapshots[index]);
  for (const mark of ['isNew', 'isRemoved', 'isDoomed'] as const) entry.mark(mark, false);
  entry.mark('forced', undefined);
  // A keyless part has nothing but its link to say whose it is.
  relink(
    entry,
    entry.layout.principals.filter((link) => !link.foreignKey.isOwnership || !isAbsent(entry.identityIn(link))),
  );
}

/** A part is replaced whole, as any owned value is: it may be immutable, or shared with another owner. */
function giveValues(entry: TrackedEntity, snapshots: unknown[]): void {
  const { layout, entity } = entry;
  if (
    layout.type.ownership &&
    !layout.columns.every((column) => column.shadowSlot >= 0 || column.matches(entry.get(column), snapshots))
  ) {
    const renewed = instanceOf(layout, snapshots);
    for (const navigation of layout.type.navigations) {
      const value = readMember(entity, navigation);
      if (value !== undefined) writeMember(renewed, navigation, copyOf(value));
    }
    swapInstance(entry, renewed);
  }
  restoreValues(entry, snapshots);
}

function relink(entry: TrackedEntity, links: readonly PrincipalSlot[]): void {
  const fixup = new Fixup();
  for (const link of links) fixup.apply({ entry, link, keyChanged: true });
  if (!entry.isRemoved) fixup.editor.pair(entry);
  fixup.finish();
}

/** Lets the parts that are read next join the owner, where its own were not edited. Keyless ones make room for them. */
function reopenParts(owner: TrackedEntity): void {
  for (const side of owner.layout.ownedSides) {
    if (hasChangedPartsIn(owner, side)) continue;
    detach(withAppendages([...(owner.relatedIn(side) ?? [])].filter(isKeyless)));
    forgetLoaded(owner, side.navigation as EntityMember);
  }
}

export function forgetLoaded(entry: TrackedEntity, navigation: EntityMember): void {
  entry.mark(
    'loaded',
    entry.loaded?.filter((each) => each !== navigation),
  );
}
