import { TrackingError } from '../errors/tracking-error';
import { layoutOf } from '../mapping/entity-layout';
import { positionsOf } from '../mapping/entity-reader';
import { describeKey } from '../mapping/entity-types';
import { isAbsent } from '../mapping/member-access';
import { loadNavigation, readStoredRow } from '../query/loading';
import { detach, withParts } from '../tracking/linking/detach';
import { Fixup } from '../tracking/linking/fixup';
import { restoreValues } from '../tracking/state/restore-values';
import type { TrackedEntity } from '../tracking/state/tracked-entity';
import type { Tracker } from '../tracking/state/tracker';
import type { InspectedEntity } from './inspected-entity';

/** Snapshots of the row that the database holds now, or `undefined` if it has none. */
export async function readStoredSnapshots({
  services,
  type,
  entity,
  entry,
}: InspectedEntity): Promise<unknown[] | undefined> {
  const { columns, primaryKey } = layoutOf(type);
  const key = primaryKey.columns.map((column) =>
    entry && !entry.isNew ? column.valueFrom(entry.slots[column.index]) : column.get(entity, entry?.slots ?? []),
  );
  if (key.some(isAbsent)) {
    if (entry?.isNew) return undefined;
    throw new TrackingError(`This ${type.name} has no key to read its row by. Set ${describeKey(primaryKey.key)}.`);
  }
  const row = await readStoredRow(services, type, key);
  if (row === undefined) return undefined;
  const positionOf = positionsOf(type, 0);
  return columns.map((column) => {
    const text = row[positionOf(column.property)] ?? null;
    return column.snapshotOf(column.decode(text), text);
  });
}

/** Drops every pending change of an entry: it gets the values in `snapshots`, and the principals that they name. */
export function resetTo(tracker: Tracker, entry: TrackedEntity, snapshots: unknown[]): void {
  restoreValues(entry, snapshots);
  for (const { index } of entry.layout.columns) entry.slots[index] = snapshots[index];
  Object.assign(entry, { isNew: false, isRemoved: false, isDoomed: false, forced: undefined });
  const fixup = new Fixup(tracker);
  for (const link of entry.layout.principals) {
    fixup.apply({ entry, link, reference: undefined, holders: undefined, keyChanged: true, next: undefined });
  }
  fixup.editor.pair(entry);
  fixup.finish();
}

/** Makes the entity what the database holds, its owned values too, or detaches it if its row is gone. */
export async function reload(inspected: InspectedEntity): Promise<void> {
  const { services } = inspected;
  const entry = inspected.require('reload()');
  const snapshots = await readStoredSnapshots(inspected);
  if (!entry.isTracked) return;
  if (snapshots === undefined) {
    if (!entry.isNew) detach(services.tracker, withParts([entry]));
    return;
  }
  // A collection that has gained or lost the entity must be seen first, or it would move the entity again.
  services.tracker.detectChanges();
  resetTo(services.tracker, entry, snapshots);
  entry.replacedOwned = undefined;
  for (const { foreignKey, navigation } of entry.layout.dependents) {
    if (!foreignKey.isOwnership || navigation === undefined) continue;
    const stale = services.tracker.entries.filter(
      (each) =>
        each.layout.type.ownership === foreignKey &&
        (each.principalBy(foreignKey) === entry ||
          each.storedIdentityIn(each.layout.principalSlot(foreignKey)) === entry.identity),
    );
    detach(services.tracker, withParts(stale));
    await loadNavigation(services, entry.entity, navigation);
  }
}
