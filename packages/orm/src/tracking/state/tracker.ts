import type { EntityType, Model, NavigationMetadata, Property, SkipNavigation } from '@keelson/model';
import { type EntityLayout, type KeySlot, layoutOf } from '../../mapping/entity-layout';
import { classOf, isKindOf } from '../../mapping/entity-types';
import { type Identity, identifiersOf, joinIdentities } from '../../mapping/key-identity';
import { isAbsent, readMember, writeMember } from '../../mapping/member-access';
import { reconcile } from '../detection/reconcile';
import { connectLoaded } from '../linking/connect-stored';
import { isDoomedNow, markDoomed } from './cascade';
import { IdentityMap } from './identity-map';
import { TrackedEntity } from './tracked-entity';
import { WaitingDependents } from './waiting-dependents';

/** The entities of one context, each with its entry. */
export class Tracker {
  readonly identities = new IdentityMap();
  readonly waiting = new WaitingDependents(this);
  /** Set while a hook looks at a save, so that what it sees of cascades does not depend on the order that it looks in. */
  holdsCascades = false;
  /** Counts the calls of `clear`, after which no earlier save may bring an entry back. */
  generation = 0;
  #entries: TrackedEntity[] = [];
  #hasUntracked = false;
  /** Filled only when asked for, since most contexts only read: `#indexed` entries are in it so far. */
  #byEntity: Map<object, TrackedEntity> | undefined;
  #indexed = 0;
  #hasPlainEntity = false;

  constructor(readonly model: Model) {}

  /** In the order in which they were tracked. */
  get entries(): readonly TrackedEntity[] {
    if (this.#hasUntracked) {
      this.#indexed = this.#entries.slice(0, this.#indexed).filter((entry) => entry.isTracked).length;
      this.#entries = this.#entries.filter((entry) => entry.isTracked);
      this.#hasUntracked = false;
    }
    return this.#entries;
  }

  entryOf(entity: object): TrackedEntity | undefined {
    // Input is often plain, and then adding it needs no map.
    if (!this.#hasPlainEntity && !isInstance(entity)) return undefined;
    this.#byEntity ??= new Map();
    for (; this.#indexed < this.#entries.length; this.#indexed++) {
      const entry = this.#entries[this.#indexed] as TrackedEntity;
      if (entry.isTracked) this.#byEntity.set(entry.entity, entry);
    }
    return this.#byEntity.get(entity);
  }

  /** The tracked entity of the type that has the key. */
  findTracked(type: EntityType, keyValues: readonly unknown[]): object | undefined {
    const key = type.primaryKey;
    if (key === undefined || this.#entries.length === 0) return undefined;
    const identifiers = identifiersOf(key);
    const entry = this.identities
      .of(key)
      .get(joinIdentities(identifiers.length, (at) => identifiers[at]?.(keyValues[at])));
    if (entry === undefined || (entry.isNew && entry.isRemoved)) return undefined;
    return isKindOf(entry.layout.type, type) ? entry.entity : undefined;
  }

  /** Notes that a navigation holds all that is stored, which for an absent collection is an empty array. */
  markLoaded(entity: object, navigation: NavigationMetadata | SkipNavigation): void {
    const value = readMember(entity, navigation);
    const empty = navigation.memberKind === 'skipNavigation' || navigation.isCollection ? [] : navigation.emptyValue;
    if (isAbsent(value) && value !== empty) writeMember(entity, navigation, empty);
    this.#find(entity, navigation.declaringType)?.markLoaded(navigation);
  }

  /** The value of a member, a shadow's too while the entity is tracked. */
  currentValue(entity: object, property: Property): unknown {
    if (property.access !== undefined) return readMember(entity, property);
    const entry = this.#find(entity, property.declaringType);
    return entry?.get(entry.layout.column(property));
  }

  /** Tracks an entity that was just made from a row. */
  trackLoaded(entity: object, layout: EntityLayout, slots: unknown[], identity: Identity): void {
    const entry = new TrackedEntity(entity, layout, slots, false);
    const { keys, primaryKey } = layout;
    this.#list(entry);
    slots[primaryKey.slot] = identity;
    this.identities.of(primaryKey.key).set(identity, entry);
    for (let at = 1; at < keys.length; at++) {
      this.identities.file(entry, keys[at] as KeySlot, entry.identityIn(keys[at] as KeySlot));
    }
    connectLoaded(this, entry);
  }

  /** Lists an entry. Filing its keys and linking it are the caller's work. */
  track(entry: TrackedEntity): void {
    // One that comes back must not be listed twice.
    if (!entry.isTracked) void this.entries;
    entry.isTracked = true;
    this.#list(entry);
  }

  untrack(entry: TrackedEntity): void {
    entry.isTracked = false;
    this.#hasUntracked = true;
    if (this.#byEntity?.get(entry.entity) === entry) this.#byEntity.delete(entry.entity);
    for (const key of entry.layout.keys) this.identities.file(entry, key, undefined);
  }

  /** Tracks exactly these entries, as they are. */
  reset(entries: readonly TrackedEntity[]): void {
    for (const entry of this.#entries) entry.isTracked = false;
    for (const entry of entries) entry.isTracked = true;
    this.#entries = [...entries];
    this.#hasUntracked = false;
    this.#byEntity = undefined;
    this.#indexed = 0;
    this.identities.clear();
    this.waiting.clear();
  }

  clear(): void {
    this.reset([]);
    this.generation++;
  }

  /** Finds new entities and changed relationships, fixes them up, and works out the cascades. */
  detectChanges(): void {
    reconcile(this, 'detect', () => this.entries);
    markDoomed(this.entries);
  }

  /** The same for one entity's own navigations and keys. */
  detectChangesOf(entry: TrackedEntity): void {
    reconcile(this, 'detect', () => [entry]);
    if (!this.holdsCascades) entry.isDoomed = isDoomedNow(entry);
  }

  #list(entry: TrackedEntity): void {
    this.#entries.push(entry);
    this.#hasPlainEntity ||= !isInstance(entry.entity);
  }

  /** Goes by key where it can, which spares a query with includes the map of all entities. */
  #find(entity: object, type: EntityType): TrackedEntity | undefined {
    const key = layoutOf(type).keys[0];
    if (key === undefined) return undefined;
    const identity = joinIdentities(key.columns.length, (at) =>
      key.identifiers[at]?.(readMember(entity, key.key.properties[at] as Property)),
    );
    const entry = this.identities.of(key.key).get(identity);
    return entry?.entity === entity ? entry : this.entryOf(entity);
  }
}

function isInstance(value: unknown): boolean {
  return typeof value === 'object' && value !== null && classOf(value) !== undefined;
}
