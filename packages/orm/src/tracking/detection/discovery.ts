import type { EntityMember, EntityType } from '@keelson/model';
import { TrackingError } from '../../errors/tracking-error';
import { isEmpty } from '../../mapping/empty-includes';
import { assertHasKey, isKindOf } from '../../mapping/entity-types';
import { startsAsNull } from '../../mapping/initial-values';
import { readMember } from '../../mapping/member-access';
import { instanceFrom } from '../../mapping/plain-input';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { asObject, entityFrom, generateValues, newEntry } from './new-entries';

/** How entities that were not tracked are taken: all as new, as stored, as changed, or as met during detection. */
export type Arrival = 'add' | 'attach' | 'update' | 'detect';

/** Starts to track the objects that one pass over the graph comes across. */
export class Discovery {
  /** The entries to look at, in the order met. Those that it made count as new until the pass is over. */
  readonly found: TrackedEntity[] = [];
  /** Those whose key Keelson made up, and that are therefore new for certain. */
  readonly withFreshKey = new Set<TrackedEntity>();
  readonly #converted = new Map<object, TrackedEntity>();
  readonly #sources = new Map<TrackedEntity, object>();

  constructor(
    readonly tracker: Tracker,
    readonly arrival: Arrival,
  ) {}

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
    return this.create(entity, type, object);
  }

  create(entity: object, type: EntityType, source: object = entity): TrackedEntity {
    assertHasKey(type);
    const entry = newEntry(this.tracker, entity, type);
    if (generateValues(entry, this.arrival !== 'add')) this.withFreshKey.add(entry);
    this.tracker.track(entry);
    this.found.push(entry);
    this.#noteGiven(entry, source);
    if (source !== entity && this.arrival !== 'add') this.#sources.set(entry, source);
    for (const { foreignKey, seenNullAt } of entry.layout.principals) {
      const reference = foreignKey.toPrincipal;
      if (reference && readMember(entity, reference) === null)
        entry.putSlot(seenNullAt, !this.isSaid(entry, reference));
    }
    return entry;
  }

  /** Whether an empty navigation of a discovered entity says "none", where it might only say "not loaded". */
  isSaid(entry: TrackedEntity, navigation: EntityMember): boolean {
    if (this.arrival === 'add') return false;
    const source = this.#sources.get(entry);
    if (source !== undefined && navigation.holder === undefined) {
      return Object.hasOwn(source, navigation.name) && Reflect.get(source, navigation.name) !== undefined;
    }
    return readMember(entry.entity, navigation) === null && !startsAsNull(entry.layout.type, navigation);
  }

  /** Drops the entry that was made for a copy, whose place an older entry takes. */
  withdraw(copy: TrackedEntity, original: TrackedEntity): void {
    const source = this.#sources.get(copy);
    if (source !== undefined && this.#converted.has(source)) this.#converted.set(source, original);
    this.tracker.untrack(copy);
    this.found.push(original);
  }

  /** Before fix-up, while the entity holds only what the user gave it. */
  #noteGiven(entry: TrackedEntity, source: object): void {
    const { entity, layout } = entry;
    for (const navigation of layout.navigations) {
      // An empty collection may be just the field's initial value, and of a stored entity it may not be true.
      const isNamed = this.arrival === 'add' && source !== entity && navigation.name in source;
      if (isNamed || !isEmpty(readMember(entity, navigation)))
        entry.mark('asked', [...(entry.asked ?? []), navigation]);
    }
    if (this.arrival === 'add' || source === entity || entry.identityIn(layout.primaryKey) === undefined) return;
    // A deferred member that a plain object leaves out was not read. Its field's initial value is not what is stored.
    for (const column of this.withFreshKey.has(entry) ? [] : layout.columns) {
      const { isDeferred, name } = column.property;
      if (isDeferred && Reflect.get(source, name) === undefined) entry.set(column, undefined);
    }
  }

  #track(object: object, expected: EntityType | undefined, subject: string): TrackedEntity {
    const { entity, type } = entityFrom(this.tracker.model, object, expected, subject);
    const entry = this.create(entity, type, object);
    if (entity !== object) this.#converted.set(object, entry);
    return entry;
  }
}
