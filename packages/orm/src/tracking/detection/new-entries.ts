import type { EntityType, Model } from '@keelson/model';
import { TrackingError } from '../../errors/tracking-error';
import type { Column } from '../../mapping/column';
import { layoutOf } from '../../mapping/entity-layout';
import { classOf, entityTypeOf } from '../../mapping/entity-types';
import { holderOf, isAbsent } from '../../mapping/member-access';
import { instanceFrom, instantiateOwnedValues } from '../../mapping/plain-input';
import { noteMeant } from '../../mapping/sentinels';
import { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { uuidV7 } from './uuid';

/** The instance that an object is or stands for. An object of a class that is no entity, such as a DTO, is plain. */
export function entityFrom(
  model: Model,
  object: object,
  expected: EntityType | undefined,
  subject: string,
): { entity: object; type: EntityType } {
  const entityClass = classOf(object);
  const root = expected?.rootType.class;
  // A class that joins several relationships is known by where it is met.
  if (expected !== undefined && entityClass === expected.class && entityClass !== undefined)
    return { entity: object, type: expected };
  if (entityClass && (root === undefined || object instanceof root || model.findEntityType(entityClass))) {
    return { entity: object, type: entityTypeOf(model, entityClass) };
  }
  if (expected !== undefined) return instanceFrom(expected, object);
  throw new TrackingError(`${subject} cannot tell the class of a plain object. Give an instance, or use its set.`);
}

/** An entry, not yet tracked, for an entity without a row. */
export function newEntry(tracker: Tracker, entity: object, type: EntityType): TrackedEntity {
  const layout = layoutOf(type);
  const entry = new TrackedEntity(tracker, entity, layout, layout.blankSlots.slice(), true);
  instantiateOwnedValues(type, entity, (member, value) => entry.write(member, value));
  const discriminator = type.discriminator && layout.column(type.discriminator);
  if (discriminator && isAbsent(entry.get(discriminator))) entry.set(discriminator, type.discriminatorValue);
  return entry;
}

/**
 * Fills the unset members that Keelson or the user's generators give values, and says whether a key was among them.
 * `pinned` has the values that enforced filters give.
 * Where the entity `mayBeStored`, a generator of the user's fills only the key, whose absence shows that it is not.
 */
export function generateValues(
  entry: TrackedEntity,
  mayBeStored = false,
  pinned = entry.tracker.pinnedIn?.(entry.layout.type),
): boolean {
  for (const [property, value] of pinned ?? []) {
    if (entry.get(entry.layout.column(property)) === undefined) entry.set(entry.layout.column(property), value);
  }
  let madeKey = false;
  for (const column of entry.layout.generatedHere) {
    const value = entry.get(column);
    if (value !== undefined && !(value === null && column.isKey)) continue;
    const isPrimary = entry.layout.primaryKey.columns.includes(column);
    if (column.property.valueGenerator === undefined) entry.set(column, column.decode(uuidV7()));
    else if (isPrimary || !mayBeStored) runGenerator(entry, column);
    madeKey ||= isPrimary;
  }
  return madeKey;
}

function runGenerator(entry: TrackedEntity, column: Column): void {
  const { property } = column;
  const holder = holderOf(entry.entity, property);
  if (holder === undefined) return;
  const value = property.valueGenerator?.(entry.tracker.context as never);
  if (value === undefined || typeof (value as PromiseLike<unknown> | null)?.then === 'function') {
    throw new TrackingError(
      `The value generator of ${property.displayName} gave ${value === undefined ? 'undefined' : 'a promise'}. It must give the value at once, or null for none.`,
    );
  }
  entry.set(column, value);
  noteMeant(holder, property, value);
}

export function asObject(value: unknown, expected: EntityType | undefined, subject: string): object {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
  const given = Array.isArray(value) ? 'an array' : isAbsent(value) ? String(value) : `a ${typeof value}`;
  throw new TrackingError(
    `${subject} takes ${expected ? `an instance of ${expected.name}` : 'an entity'}, but was given ${given}.`,
  );
}
