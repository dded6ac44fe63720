import type { EntityType, Model } from '@keelson/model';
import { TrackingError } from '../../errors/tracking-error';
import { layoutOf } from '../../mapping/entity-layout';
import { assertHasKey, classOf, entityTypeOf, isKindOf } from '../../mapping/entity-types';
import { isAbsent } from '../../mapping/member-access';
import { instanceFrom, instantiateOwnedValues } from '../../mapping/plain-input';
import { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { uuidV7 } from './uuid';

/** Starts to track the objects that one pass over the graph comes across. */
export class Discovery {
  /** In the order met. Each counts as new until the pass is over. */
  readonly found: TrackedEntity[] = [];
  /** Those whose key Keelson made up, and that are therefore new for certain. */
  readonly withFreshKey = new Set<TrackedEntity>();
  readonly #converted = new Map<object, TrackedEntity>();

  constructor(private readonly tracker: Tracker) {}

  /** The entry of a value that `subject` holds. The entry's entity is another object if the value was a plain one. */
  resolve(value: unknown, expected: EntityType | undefined, subject: string): TrackedEntity {
    const object = asObject(value, expected, subject);
    const entry = this.#converted.get(object) ?? this.tracker.entryOf(object) ?? this.#track(object, expected, subject);
    if (expected === undefined || isKindOf(entry.layout.type, expected)) return entry;
    throw new TrackingError(
      `${subject} takes an instance of ${expected.name}, but was given an instance of ${entry.layout.type.name}.`,
    );
  }

  /** A new entry for an owned value. One instance may have several, since each owner stores a copy. */
  adopt(value: unknown, type: EntityType, subject: string): TrackedEntity {
    const object = asObject(value, type, subject);
    const entity = type.class && object instanceof type.class ? object : instanceFrom(type, object).entity;
    return this.create(entity, type);
  }

  create(entity: object, type: EntityType): TrackedEntity {
    assertHasKey(type);
    const entry = newEntry(entity, type);
    if (generateValues(entry)) this.withFreshKey.add(entry);
    this.tracker.track(entry);
    this.found.push(entry);
    return entry;
  }

  #track(object: object, expected: EntityType | undefined, subject: string): TrackedEntity {
    const { entity, type } = entityFrom(this.tracker.model, object, expected, subject);
    const entry = this.create(entity, type);
    if (entity !== object) this.#converted.set(object, entry);
    return entry;
  }
}

/** The instance that an object is or stands for. An object of a class that is no entity, such as a DTO, is plain. */
export function entityFrom(
  model: Model,
  object: object,
  expected: EntityType | undefined,
  subject: string,
): { entity: object; type: EntityType } {
  const entityClass = classOf(object);
  const root = expected?.rootType.class;
  if (entityClass && (root === undefined || object instanceof root || model.findEntityType(entityClass))) {
    return { entity: object, type: entityTypeOf(model, entityClass) };
  }
  if (expected !== undefined) return instanceFrom(expected, object);
  throw new TrackingError(`${subject} cannot tell the class of a plain object. Give an instance, or use its set.`);
}

/** An entry, not yet tracked, for an entity without a row. */
export function newEntry(entity: object, type: EntityType): TrackedEntity {
  const layout = layoutOf(type);
  const entry = new TrackedEntity(entity, layout, layout.blankSlots.slice(), true);
  instantiateOwnedValues(type, entity);
  const discriminator = type.discriminator && layout.column(type.discriminator);
  if (discriminator && isAbsent(entry.get(discriminator))) entry.set(discriminator, type.discriminatorValue);
  return entry;
}

/** Fills what Keelson itself generates, and says whether a key was among it. */
export function generateValues(entry: TrackedEntity): boolean {
  let madeKey = false;
  for (const column of entry.layout.generatedHere) {
    const value = entry.get(column);
    if (value !== undefined && !(value === null && column.isKey)) continue;
    entry.set(column, column.decode(uuidV7()));
    madeKey ||= entry.layout.primaryKey.columns.includes(column);
  }
  return madeKey;
}

export function asObject(value: unknown, expected: EntityType | undefined, subject: string): object {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
  const given = Array.isArray(value) ? 'an array' : isAbsent(value) ? String(value) : `a ${typeof value}`;
  throw new TrackingError(
    `${subject} takes ${expected ? `an instance of ${expected.name}` : 'an entity'}, but was given ${given}.`,
  );
}
