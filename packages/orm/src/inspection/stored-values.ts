import type { NavigationMetadata } from '@keelson/model';
import { TrackingError } from '../errors/tracking-error';
import { layoutOf } from '../mapping/entity-layout';
import { positionsOf } from '../mapping/entity-reader';
import { describeKey } from '../mapping/entity-types';
import { isAbsent } from '../mapping/member-access';
import { snapshotsIn } from '../mapping/snapshotter';
import { keyTextsOf, readStoredRows } from '../query/execution/stored-rows';
import { loadNavigation } from '../query/loading';
import { detectChanges } from '../tracking/detection/reconcile';
import { detach, withAppendages } from '../tracking/linking/detach';
import { forgetLoaded, resetTo } from '../tracking/loading/refresh';
import { lostPartsIn } from '../tracking/state/owned-parts';
import type { InspectedEntity } from './inspected-entity';

/** Snapshots of the row that the database holds now, or `undefined` if it has none. */
export async function readStoredSnapshots({
  services,
  type,
  entity,
  entry,
}: InspectedEntity): Promise<unknown[] | undefined> {
  const layout = layoutOf(type);
  const { key, columns } = layout.primaryKey;
  const texts = entry
    ? keyTextsOf(entry, columns)
    : columns.map((column) => column.textFrom(column.snapshotOf(column.get(entity, []))));
  if (texts.includes(null)) {
    if (entry?.isNew) return undefined;
    throw new TrackingError(`This ${type.name} has no key to read its row by. Set ${describeKey(key)}.`);
  }
  const [[row] = []] = await readStoredRows(services, { type, by: key.properties, keys: [texts] });
  const snapshots = row && snapshotsIn(row, layout, positionsOf(type, 0));
  // A row that has been deleted softly since is gone too. Taking its values as the original ones would restore it.
  const deletedAt = layout.stamps.deletedAt && layout.column(layout.stamps.deletedAt);
  if (!deletedAt || isAbsent(snapshots?.[deletedAt.index])) return snapshots;
  return isAbsent(entry ? entry.slots[deletedAt.index] : deletedAt.get(entity, [])) ? undefined : snapshots;
}

/** Makes the entity what the database holds, its owned values too, or detaches it if its row is gone. */
export async function reload(inspected: InspectedEntity): Promise<void> {
  const entry = inspected.require('reload()');
  const { tracker, layout } = entry;
  const snapshots = await readStoredSnapshots(inspected);
  if (!entry.isTracked) return;
  if (snapshots === undefined) {
    if (!entry.isNew) tracker.journal.atomically(() => detach(withAppendages([entry])));
    return;
  }
  tracker.journal.atomically(() => {
    // A collection that has gained or lost the entity must be seen first, or it would move the entity again.
    detectChanges(tracker);
    resetTo(entry, snapshots);
    entry.mark('replacedOwned', undefined);
    entry.mark('isGiven', false);
    for (const side of layout.ownedSides) {
      detach(withAppendages([...(entry.relatedIn(side) ?? []), ...lostPartsIn(entry, side)]));
      forgetLoaded(entry, side.navigation as NavigationMetadata);
    }
  });
  for (const { navigation } of layout.ownedSides) {
    await loadNavigation(inspected.services, entry.entity, navigation as NavigationMetadata);
  }
}
