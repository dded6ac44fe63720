import type { Column } from '../../mapping/column';
import { detach } from '../../tracking/linking/detach';
import { Fixup } from '../../tracking/linking/fixup';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import type { Tracker } from '../../tracking/state/tracker';
import type { Change } from '../changes/change';
import type { ChangeSet } from '../changes/collect-changes';

type Undo = (() => void)[];

/**
 * Makes what was written the entities' stored state, and gives them their generated values. Whatever the user changed
 * while the save ran stays a pending change. With `undo`, it also lists the way back, to be run last step first.
 */
export function accept(tracker: Tracker, { changes, discarded }: ChangeSet, undo: Undo | undefined): void {
  const inserted: TrackedEntity[] = [];
  const gone = discarded.filter((entry) => entry.isTracked && entry.isLeaving);
  undo?.push(() => refile(tracker, inserted));
  acceptEach(changes.all, inserted, gone, undo);
  if (gone.length > 0) detach(tracker, gone, { undo });
  refile(tracker, inserted);
  setNew(inserted, false, undo);
}

function acceptEach(
  changes: readonly Change[],
  inserted: TrackedEntity[],
  gone: TrackedEntity[],
  undo: Undo | undefined,
): void {
  for (let at = 0; at < changes.length; at++) {
    const change = changes[at] as Change;
    const { entry, kind } = change;
    if (kind !== 'delete') {
      giveResults(change, undo);
      takeSnapshots(change, undo);
      if (kind === 'insert') inserted.push(entry);
    } else if (entry.isTracked && entry.isLeaving) gone.push(entry);
    else setNew([entry], true, undo);
  }
}

function setNew(entries: readonly TrackedEntity[], isNew: boolean, undo: Undo | undefined): void {
  for (let at = 0; at < entries.length; at++) (entries[at] as TrackedEntity).isNew = isNew;
  undo?.push(() => setNew(entries, !isNew, undefined));
}

const isTracked = (entry: TrackedEntity): boolean => entry.isTracked;

/** Files new entries under the keys that they have now, and hands those on to dependents that came meanwhile. */
function refile(tracker: Tracker, entries: readonly TrackedEntity[]): void {
  if (entries.length === 0) return;
  const fixup = new Fixup(tracker);
  entries.filter(isTracked).forEach(fixup.fileKeys, fixup);
  fixup.finish();
}

export function giveResults(change: Change, undo: Undo | undefined): void {
  const { entry, results, snapshots } = change;
  const { columns } = entry.layout;
  for (let index = 0; index < results.length; index++) {
    if (!(index in results)) continue;
    const column = columns[index] as Column;
    const value = results[index];
    const previous = entry.get(column);
    if (value === previous) continue;
    if (!column.isReadOnly && (!column.matches(previous, snapshots) || hasMoved(change, column))) continue;
    setQuietly(entry, column, value);
    undo?.push(restorer(entry, column, value, previous));
  }
}

/** A value that the user has set since is kept. */
function restorer(entry: TrackedEntity, column: Column, value: unknown, previous: unknown): () => void {
  return () => {
    if (entry.get(column) === value) setQuietly(entry, column, previous);
  };
}

function hasMoved({ entry, awaited }: Change, column: Column): boolean {
  if (awaited === undefined) return false;
  for (const { link, principal, columns } of awaited) {
    if (columns.includes(column) && entry.principalIn(link) !== principal) return true;
  }
  return false;
}

/** Sets a value without the next detection taking it for the user's change of a relationship. */
function setQuietly(entry: TrackedEntity, column: Column, value: unknown): void {
  entry.set(column, value);
  for (const link of entry.layout.principals) {
    if (!link.columns.includes(column)) continue;
    const identity = entry.identityIn(link);
    // A foreign key that a default has filled is left for detection to link.
    if (identity === undefined || entry.principalIn(link) !== undefined) entry.slots[link.slot + 1] = identity;
  }
}

function takeSnapshots({ entry, snapshots, results, texts, forced, kind }: Change, undo: Undo | undefined): void {
  const { slots, layout } = entry;
  if (undo !== undefined) {
    const [before, { replacedOwned }] = [slots.slice(0, snapshots.length), entry];
    undo.push(() => {
      entry.slots.splice(0, before.length, ...before);
      entry.forced = forced || entry.forced ? new Set([...(forced ?? []), ...(entry.forced ?? [])]) : undefined;
      entry.replacedOwned ??= replacedOwned;
    });
  }
  for (let index = 0; index < results.length; index++) {
    const column = layout.columns[index] as Column;
    if (index in results) slots[index] = column.snapshotOf(results[index], texts[index]);
    else if (kind === 'insert' || texts[index] !== undefined) slots[index] = snapshots[index];
  }
  if (entry.forced === forced) entry.forced = undefined;
  entry.replacedOwned = undefined;
}
