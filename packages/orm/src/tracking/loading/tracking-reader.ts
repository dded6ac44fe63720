import type { EntityType } from '@keelson/model';
import type { CellRow } from '@keelson/postgres';
import type { EntityLayout } from '../../mapping/entity-layout';
import { createEntityReader, type EntityReader } from '../../mapping/entity-reader';
import { type Identity, joinIdentities, type PartIdentifier } from '../../mapping/key-identity';
import { createMaterializer, type Positions } from '../../mapping/materializer';
import type { KeyColumns, KeySlot } from '../../mapping/slots';
import { createSnapshotter, snapshotsIn } from '../../mapping/snapshotter';
import { connectRead } from '../linking/connect-stored';
import { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { refresh } from './refresh';

type Reader = EntityReader<Tracker | undefined>;

const readers = new WeakMap<EntityType, Map<string, Reader>>();

/** The reader for rows that hold the type's columns from `offset`. With tracking, it gives one instance for each row. */
export function entityReaderFor(type: EntityType, offset: number, isTracking: boolean): Reader {
  const known = readers.get(type) ?? new Map<string, Reader>();
  const signature = `${offset} ${isTracking}`;
  const reader =
    known.get(signature) ?? createEntityReader(type, offset, isTracking ? trackingReader : createMaterializer);
  readers.set(type, known.set(signature, reader));
  return reader;
}

function trackingReader(layout: EntityLayout, positionOf: Positions): Reader {
  const { keys, primaryKey, type } = layout;
  const materialize = createMaterializer(layout, positionOf);
  const slotsOf = createSnapshotter(layout, positionOf);
  const identify = identityReader(primaryKey, positionOf);
  const isWelcome = type.ownership && partTest(layout, positionOf);
  return (row, tracker) => {
    if (tracker === undefined) return materialize(row);
    const identity = identify(row);
    const known = tracker.identities.find(primaryKey.key, identity);
    if (known?.isStale && known.layout === layout) refresh(known, snapshotsIn(row, layout, positionOf));
    if (known !== undefined) return known.entity;
    const entity = materialize(row);
    if (isWelcome?.(row, tracker) === false) return entity;
    const entry = new TrackedEntity(tracker, entity, layout, slotsOf(entity, row), false);
    tracker.track(entry);
    tracker.identities.file(entry, primaryKey, identity);
    for (let at = 1; at < keys.length; at++) {
      tracker.identities.file(entry, keys[at] as KeySlot, entry.identityIn(keys[at] as KeySlot));
    }
    connectRead(entry);
    return entity;
  };
}

/** An owner keeps the owned values that it has when it is read again, so it takes no further part. */
function partTest(layout: EntityLayout, positionOf: Positions): (row: CellRow, tracker: Tracker) => boolean {
  const link = layout.principalSlot(layout.type.ownership as NonNullable<EntityType['ownership']>);
  const { foreignKey } = link;
  const identifyOwner = identityReader(link, positionOf);
  return (row, tracker) => {
    const owner = tracker.identities.find(link.key, identifyOwner(row));
    const side = owner?.layout.dependentSlot(foreignKey);
    if (owner === undefined || side?.navigation === undefined) return foreignKey.principal.ownership === undefined;
    if (owner.isNew || owner.replacedOwned?.includes(foreignKey) || owner.isLoaded(side.navigation)) return false;
    return side.isCollection || owner.shownIn(side) === undefined;
  };
}

export function identityReader(
  { columns, identifiers }: KeyColumns,
  positionOf: Positions,
): (row: CellRow) => Identity {
  const parts = columns.map((column, index) => {
    const [at, identify] = [positionOf(column.property), identifiers[index] as PartIdentifier];
    return (row: CellRow): Identity => identify(column.decode(row[at] ?? null), row[at]);
  });
  const [only] = parts;
  if (only !== undefined && parts.length === 1) return only;
  return (row) => joinIdentities(parts.length, (index) => parts[index]?.(row));
}
