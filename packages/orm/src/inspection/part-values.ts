import type { NavigationMetadata } from '@keelson/model';
import { collectionFor, isItems, listOf } from '../mapping/collection-values';
import { holdsParts } from '../mapping/entity-types';
import { writeMember } from '../mapping/member-access';
import { instanceFrom } from '../mapping/plain-input';
import { instanceOf } from '../mapping/snapshotter';
import { navigationQuery } from '../query/loading';
import { detectChangesOf } from '../tracking/detection/reconcile';
import { hasChangedPartsIn } from '../tracking/state/modifications';
import { lostPartsIn, replaceParts } from '../tracking/state/owned-parts';
import { snapshotsOf } from '../tracking/state/snapshots';
import type { TrackedEntity } from '../tracking/state/tracked-entity';
import type { InspectedEntity } from './inspected-entity';

// Owned values in tables of their own belong to their owner's values, as those in its row do.

/** For each member that holds parts, its value. */
export type PartValues = ReadonlyMap<NavigationMetadata, unknown>;

/** Copies of an entry's parts, as they are or as they were read. Run detection first. */
export function copyParts(owner: TrackedEntity, when: 'current' | 'original'): PartValues {
  const copyOf = (part: TrackedEntity): object =>
    withParts(instanceOf(part.layout, when === 'current' ? snapshotsOf(part) : part.slots), copyParts(part, when));
  return new Map(
    owner.layout.ownedSides.map((side) => {
      const held = [...(owner.relatedIn(side) ?? [])];
      const parts =
        when === 'current'
          ? held.filter(({ isRemoved }) => !isRemoved)
          : [...held.filter(({ isNew }) => !isNew), ...lostPartsIn(owner, side)].sort(
              (a, b) => a.trackedAt - b.trackedAt,
            );
      return valueOfParts(side.navigation as NavigationMetadata, parts.map(copyOf));
    }),
  );
}

/** The parts that the database holds now. */
export async function readParts({ services, type, entity }: InspectedEntity): Promise<PartValues> {
  const values = new Map<NavigationMetadata, unknown>();
  for (const navigation of type.navigations.filter(holdsParts)) {
    const parts = await navigationQuery(services, entity, navigation).asNoTracking().toArray();
    values.set(...valueOfParts(navigation, parts));
  }
  return values;
}

/** Once the database's values are the originals, the parts that were edited take the place of whatever is stored. */
export function overwriteStoredParts(owner: TrackedEntity | undefined): void {
  if (owner === undefined || owner.isNew || owner.layout.ownedSides.length === 0) return;
  detectChangesOf(owner);
  for (const side of owner.layout.ownedSides) if (hasChangedPartsIn(owner, side)) replaceParts(owner, side);
}

export function withParts(entity: object, parts: PartValues): object {
  for (const [navigation, value] of parts) writeMember(entity, navigation, partsFrom(navigation, value));
  return entity;
}

function valueOfParts(navigation: NavigationMetadata, parts: object[]): [NavigationMetadata, unknown] {
  return [navigation, navigation.isCollection ? parts : (parts[0] ?? navigation.emptyValue)];
}

/** The owned values as instances, in a list of their own. One that is no object is left for detection to refuse. */
export function partsFrom(navigation: NavigationMetadata, value: unknown): unknown {
  const { target, isCollection } = navigation;
  const one = (item: unknown): unknown => {
    const isPlain = typeof item === 'object' && item !== null && !(target.class && item instanceof target.class);
    return isPlain && !Array.isArray(item) ? instanceFrom(target, item).entity : item;
  };
  if (!isCollection) return one(value);
  return isItems(value) || value === null ? collectionFor(navigation, listOf(value ?? []).map(one)) : value;
}
