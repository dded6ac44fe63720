import { duplicateKeyError } from '../../mapping/entity-types';
import { readMember } from '../../mapping/member-access';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import type { Discovery } from './discovery';

/** How entities that were not tracked are taken: all as new, as stored, as changed, or as met during detection. */
export type Arrival = 'add' | 'attach' | 'update' | 'detect';

/** The values that each discovered entity came with, before fix-up. */
export type ArrivedValues = ReadonlyMap<TrackedEntity, unknown[]>;

/** Whether the entity may have a row already. One met during detection does only if the database made its key. */
export function mayBeStored(entry: TrackedEntity, arrival: Arrival): boolean {
  if (arrival !== 'detect') return arrival !== 'add';
  const { type, primaryKey } = entry.layout;
  if (type.ownership !== undefined) return true;
  return primaryKey.columns.some((column) => column.hasStoreDefault) && entry.identityIn(primaryKey) !== undefined;
}

/** Decides which of the discovered entities have rows, and gives those their snapshots. */
export function settleStored(
  tracker: Tracker,
  discovery: Discovery,
  arrived: ArrivedValues,
  joins: readonly TrackedEntity[],
  arrival: Arrival,
): void {
  const stored = new Set<TrackedEntity>();
  for (const entry of arrived.keys()) {
    const { ownership } = entry.layout.type;
    const isStored = ownership
      ? arrival === 'attach' && stored.has(entry.principalBy(ownership) as TrackedEntity)
      : entry.identity !== undefined && !discovery.withFreshKey.has(entry);
    if (isStored) stored.add(entry);
  }
  dropDependentsOfNew(stored);
  for (const entry of stored) {
    if (tracker.identities.hides(entry)) throw duplicateKeyError(entry.layout.type);
    entry.isNew = false;
  }
  for (const entry of stored) {
    takeArrivedSnapshots(entry, arrived.get(entry) as unknown[]);
    if (arrival !== 'attach') markChanged(entry);
  }
  for (const join of joins) {
    // A hidden link is inserted only if it is missing, so an update need not know whether it is stored.
    if (arrival !== 'attach' && join.layout.type.class === undefined) continue;
    const ends = join.layout.principals.flatMap((link) => join.principalIn(link) ?? []);
    if (ends.every((end) => !end.isNew) && ends.some((end) => stored.has(end))) {
      join.takeSnapshots();
      join.isNew = false;
    }
  }
}

/** What takes its key from a new entity is new itself. */
function dropDependentsOfNew(stored: Set<TrackedEntity>): void {
  const isUnderNew = (entry: TrackedEntity): boolean =>
    entry.layout.principals.some((link) => {
      const principal = entry.principalIn(link);
      return (link.isIdentifying || link.foreignKey.isOwnership) && principal?.isNew && !stored.has(principal);
    });
  const suspects = [...stored];
  for (const entry of suspects) {
    if (!stored.has(entry) || !isUnderNew(entry)) continue;
    stored.delete(entry);
    for (const side of entry.layout.dependents)
      for (const dependent of entry.relatedIn(side) ?? []) suspects.push(dependent);
  }
}

/** A foreign key that only a navigation gave is taken as stored, unless it points at something that has no row. */
function takeArrivedSnapshots(entry: TrackedEntity, values: unknown[]): void {
  for (const link of entry.layout.principals) {
    const isStored = entry.principalIn(link)?.isNew === false;
    for (const column of link.columns) {
      if (values[column.index] === undefined && (column.isKey || isStored)) values[column.index] = entry.get(column);
    }
  }
  entry.takeSnapshots(values);
}

function markChanged(entry: TrackedEntity): void {
  entry.forceAll();
  const replaced = entry.layout.dependents.filter(
    (side) =>
      side.foreignKey.isOwnership &&
      (entry.relatedIn(side)?.size || (side.navigation && readMember(entry.entity, side.navigation) === null)),
  );
  if (replaced.length > 0) entry.replacedOwned = replaced.map(({ foreignKey }) => foreignKey);
}
