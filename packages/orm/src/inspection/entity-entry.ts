import type { EntityType, Many } from '@keelson/model';
import { TrackingError } from '../errors/tracking-error';
import { assertHasKey } from '../mapping/entity-types';
import type { ContextServices } from '../services/context-services';
import { asObject, entityFrom } from '../tracking/detection/new-entries';
import { detectChangesOf } from '../tracking/detection/reconcile';
import { setState } from '../tracking/operations/set-state';
import type { EntityState } from '../tracking/state/entity-state';
import { stateOf } from '../tracking/state/modifications';
import { hasVersion, touch } from '../tracking/state/snapshots';
import type { TrackedEntity } from '../tracking/state/tracked-entity';
import { InspectedEntity } from './inspected-entity';
import { NavigationEntry } from './navigation-entry';
import { readParts } from './part-values';
import { PropertyEntry } from './property-entry';
import { PropertyValues } from './property-values';
import { readStoredSnapshots, reload } from './stored-values';

type Selector = string | ((entity: never) => unknown);

/** What a context knows of one entity. It is a live view: it follows later changes and saves. */
export class EntityEntry<T extends object = object> {
  readonly #inspected: InspectedEntity;
  /** The entity. For the hidden join entity of a many-to-many it is an empty object, and all members are shadows. */
  readonly entity: T;

  /** @internal */
  constructor(inspected: InspectedEntity) {
    this.#inspected = inspected;
    this.entity = inspected.entity as T;
  }

  /** The entity's type in the model. */
  get metadata(): EntityType {
    return this.#inspected.type;
  }

  /**
   * What the next save will do. Setting `Unchanged` puts a changed entity's original values back, `Modified` has every
   * column written, and either takes back a removal, with all that would have gone with it.
   */
  get state(): EntityState {
    const { entry } = this.#inspected;
    if (entry !== undefined) detectChangesOf(entry);
    return stateOf(entry);
  }

  set state(state: EntityState) {
    setState(this.#inspected.services.tracker, this.#inspected, state);
  }

  /** One stored member: `property((b) => b.name)`, or by name. */
  property<V>(selector: (entity: T) => V): PropertyEntry<V>;
  /** One stored member, by name. */
  property<K extends keyof T & string>(name: K): PropertyEntry<T[K]>;
  /** A shadow member, or a path such as `office.street`. */
  property<V = unknown>(name: string): PropertyEntry<V>;
  property(selector: Selector): unknown {
    return new PropertyEntry(
      this.#inspected,
      this.#inspected.pick(this.metadata.properties, 'stored member', selector),
    );
  }

  /** Every stored member, shadows included. */
  get properties(): PropertyEntry[] {
    return this.metadata.properties.map((property) => new PropertyEntry(this.#inspected, property));
  }

  /** A navigation to one entity. */
  reference<R extends object>(selector: (entity: T) => R | null | undefined): NavigationEntry<R>;
  /** A navigation to one entity, by name. */
  reference<K extends keyof T & string>(name: K): NavigationEntry<Extract<T[K], object>>;
  reference(selector: Selector): NavigationEntry {
    const references = this.metadata.navigations.filter(({ isCollection }) => !isCollection);
    return new NavigationEntry(this.#inspected, this.#inspected.pick(references, 'reference', selector));
  }

  /** A navigation to many entities. */
  collection<R extends object>(selector: (entity: T) => Many<R> | null | undefined): NavigationEntry<R>;
  /** A navigation to many entities, by name. */
  collection<K extends keyof T & string>(name: K): NavigationEntry<Extract<T[K], readonly object[]>[number]>;
  collection(selector: Selector): NavigationEntry {
    const { navigations, skipNavigations } = this.metadata;
    const collections = [...navigations.filter(({ isCollection }) => isCollection), ...skipNavigations];
    return new NavigationEntry(this.#inspected, this.#inspected.pick(collections, 'collection', selector));
  }

  /** The values that the entity has now. */
  get currentValues(): PropertyValues<T> {
    return new PropertyValues(this.#inspected, 'current');
  }

  /** The values that were last read or saved. */
  get originalValues(): PropertyValues<T> {
    return new PropertyValues(this.#inspected, 'original');
  }

  /** The values that the database holds now, or `null` if the row is gone. The entity is not changed. */
  async getDatabaseValues(): Promise<PropertyValues<T> | null> {
    assertHasKey(this.metadata);
    const snapshots = await readStoredSnapshots(this.#inspected);
    if (snapshots === undefined) return null;
    return new PropertyValues(this.#inspected, { snapshots, parts: await readParts(this.#inspected) });
  }

  /**
   * Has the next save check the entity's version and move it, though only its children may have changed.
   *
   * @example
   * order.lines.push(line);
   * db.entry(order).touch();
   */
  touch(): void {
    const entry = this.#inspected.require('touch()');
    if (!hasVersion(entry)) {
      throw new TrackingError(
        `${this.metadata.name} has no version to touch. Give it a @Timestamp() or an @UpdatedAt().`,
      );
    }
    touch(entry);
  }

  /** Drops the entity's pending changes and reads its values again. It is detached if its row is gone. */
  reload(): Promise<void> {
    return reload(this.#inspected);
  }
}

export function entryFor<T extends object>(services: ContextServices, entity: T): EntityEntry<T> {
  const entry = services.tracker.entryOf(asObject(entity, undefined, 'entry()'));
  const type = entry?.layout.type ?? entityFrom(services.model, entity, undefined, 'entry()').type;
  return new EntityEntry(new InspectedEntity(services, entity, type, entry));
}

/** The public view of an entry. */
export function viewOf(services: ContextServices, entry: TrackedEntity, isFromSave = false): EntityEntry {
  return new EntityEntry(new InspectedEntity(services, entry.entity, entry.layout.type, entry, isFromSave));
}
