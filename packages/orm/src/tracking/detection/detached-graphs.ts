import type { EntityMember } from '@keelson/model';
import { duplicateKeyError } from '../../mapping/entity-types';
import { readMember } from '../../mapping/member-access';
import { forceAll, takeAsStored } from '../state/snapshots';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Arrival, Discovery } from './discovery';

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
export function settleStored(discovery: Discovery, arrived: ArrivedValues, joins: readonly TrackedEntity[]): void {
  const { arrival } = discovery;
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
    assertOnlyInstance(entry);
    entry.mark('isNew', false);
  }
  for (const entry of stored) {
    takeAsStored(entry, withGivenKeys(entry, arrived.get(entry) as unknown[]));
    if (arrival !== 'attach') markChanged(entry, discovery);
    else
      for (const side of entry.layout.ownedSides)
        if (entry.relatedIn(side)?.size) entry.markLoaded(side.navigation as EntityMember);
  }
  // Any other link is inserted only if it is missing, so it need not be known whether it is stored.
  for (const join of arrival === 'attach' ? joins : []) {
    const ends = join.layout.principals.flatMap((link) => join.principalIn(link) ?? []);
    if (ends.every((end) => !end.isNew) && ends.some((end) => stored.has(end))) takeAsStored(join);
  }
}

/** Refuses an entry that is about to stand for a row that another stands for. */
export function assertOnlyInstance(entry: TrackedEntity): void {
  const { identities, spellings } = entry.tracker;
  const { key } = entry.layout.primaryKey;
  const isTaken =
    (identities.hides(entry) && identities.hiddenBy(entry).some((other) => !other.isDiscarded)) ||
    spellings.othersOf(key, entry.identity).some((spelling) => identities.findSpelled(key, spelling));
  if (isTaken) throw duplicateKeyError(entry.layout.type);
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
function withGivenKeys(entry: TrackedEntity, values: unknown[]): unknown[] {
  for (const link of entry.layout.principals) {
    const isStored = entry.principalIn(link)?.isNew === false;
    for (const column of link.columns) {
      const isUnsaid = values[column.index] === undefined && (column.isKey || isStored);
      if (isUnsaid || (isStored && link.mayBeRespelled)) values[column.index] = entry.get(column);
    }
  }
  return values;
}

function markChanged(entry: TrackedEntity, discovery: Discovery): void {
  forceAll(entry);
  const replaced = entry.layout.ownedSides.filter((side) => {
    const navigation = side.navigation as EntityMember;
    return (
      entry.relatedIn(side)?.size ||
      readMember(entry.entity, navigation) === null ||
      discovery.isSaid(entry, navigation)
    );
  });
  if (replaced.length > 0)
    entry.mark(
      'replacedOwned',
      replaced.map(({ foreignKey }) => foreignKey),
    );
}
