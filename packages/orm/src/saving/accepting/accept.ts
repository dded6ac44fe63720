import type { EntityMember } from '@keelson/model';
import type { Column } from '../../mapping/column';
import { holderOf } from '../../mapping/member-access';
import { noteMeant } from '../../mapping/sentinels';
import { detach } from '../../tracking/linking/detach';
import { Fixup } from '../../tracking/linking/fixup';
import type { Undo } from '../../tracking/state/journal';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import type { Change } from '../changes/change';
import type { ChangeSet } from '../changes/collect-changes';

/**
 * Makes what was written the entities' stored state, and gives them their generated values. Whatever the user changed
 * while the save ran stays a pending change. Within a transaction, `rollback` is given the way back, last step first.
 */
export function accept({ changes, discarded }: ChangeSet, rollback: Undo[] | undefined): void {
  const inserted: TrackedEntity[] = [];
  const gone = discarded.filter((entry) => entry.isTracked && entry.isLeaving);
  rollback?.push(() => refile(inserted));
  for (const change of changes.all) {
    const { entry, kind } = change;
    if (kind !== 'delete') {
      giveResults(change, rollback);
      takeSnapshots(change, rollback);
      if (kind === 'insert') inserted.push(entry);
    } else if (entry.isTracked && entry.isLeaving) {
      if (entry.keepsRow) giveResults(change, rollback);
      gone.push(entry);
    } else if (change.texts.some(Boolean)) takeSnapshots(change, rollback);
    else setNew([entry], true, rollback);
  }
  if (gone.length > 0) detach(gone, rollback);
  refile(inserted);
  setNew(inserted, false, rollback);
}

function setNew(entries: readonly TrackedEntity[], isNew: boolean, rollback: Undo[] | undefined): void {
  for (const entry of entries) entry.mark('isNew', isNew);
  rollback?.push(() => setNew(entries, !isNew, undefined));
}

/** Files new entries under the keys that they have now, and hands those on to dependents that came meanwhile. */
function refile(entries: readonly TrackedEntity[]): void {
  if (entries.length === 0) return;
  const fixup = new Fixup();
  for (const entry of entries) if (entry.isTracked) fixup.fileKeys(entry);
  fixup.finish();
}

export function giveResults(change: Change, rollback: Undo[] | undefined): void {
  const { entry, results, snapshots } = change;
  for (const { column, value } of results) {
    const previous = entry.get(column);
    if (value === previous) continue;
    if (!column.isReadOnly && (!column.matches(previous, snapshots) || hasMoved(change, column))) continue;
    // A rollback puts back the sentinel itself, which `previous` gives as unset.
    const held = column.hasSentinel ? column.get(entry.entity, entry.slots) : previous;
    setQuietly(entry, column, value);
    if (column.hasSentinel) noteMeant(holderOf(entry.entity, column.property), column.property, value);
    rollback?.push(takingBack(entry, column, value, held));
  }
}

/** A value that the user has set since is kept. */
function takingBack(entry: TrackedEntity, column: Column, given: unknown, before: unknown): Undo {
  return () => entry.get(column) === given && setQuietly(entry, column, before);
}

function hasMoved({ entry, awaited }: Change, column: Column): boolean {
  if (awaited === undefined || !column.isForeignKey) return false;
  for (const { link, principal, columns } of awaited) {
    if (entry.principalIn(link) !== principal && columns.includes(column)) return true;
  }
  return false;
}

/** Sets a value without the next detection taking it for the user's change of a relationship. */
function setQuietly(entry: TrackedEntity, column: Column, value: unknown): void {
  entry.set(column, value);
  if (!column.isForeignKey) return;
  for (const link of entry.layout.principals) {
    if (!link.columns.includes(column)) continue;
    // A foreign key that a default has filled is left for detection to link.
    if (entry.principalIn(link) !== undefined || entry.identityIn(link) === undefined) entry.seeKey(link);
  }
}

function takeSnapshots(change: Change, rollback: Undo[] | undefined): void {
  const { entry, snapshots, results, texts, forced, replacedOwned, kind } = change;
  rollback?.push(restoringSnapshots(change));
  for (let index = 0; index < snapshots.length; index++) {
    if (isWritten(change, index)) entry.putSlot(index, snapshots[index]);
  }
  for (const { column, value } of results) entry.putSlot(column.index, column.snapshotOf(value, texts[column.index]));
  if (forced && entry.forced === forced) entry.mark('forced', undefined);
  if (replacedOwned && entry.replacedOwned === replacedOwned) entry.mark('replacedOwned', undefined);
  for (const { foreignKey, navigation } of entry.layout.ownedSides) {
    if (kind === 'insert' || replacedOwned?.includes(foreignKey)) entry.markLoaded(navigation as EntityMember);
  }
}

/** The way back to the snapshots that the entry has now. */
function restoringSnapshots(change: Change): Undo {
  const { entry, snapshots, forced, replacedOwned } = change;
  const before = entry.slots.slice(0, snapshots.length);
  return () => {
    for (const [index, snapshot] of before.entries()) if (isWritten(change, index)) entry.putSlot(index, snapshot);
    if (forced) entry.mark('forced', new Set([...forced, ...(entry.forced ?? [])]));
    if (replacedOwned) entry.mark('replacedOwned', [...new Set([...replacedOwned, ...(entry.replacedOwned ?? [])])]);
  };
}

function isWritten({ kind, texts }: Change, index: number): boolean {
  return kind === 'insert' || texts[index] !== undefined;
}
