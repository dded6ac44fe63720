import type { EntityType, Model, Property } from '@keelson/model';
import { layoutOf } from '../../mapping/entity-layout';
import { classOf, isKindOf } from '../../mapping/entity-types';
import { identifiersOf, joinIdentities } from '../../mapping/key-identity';
import { readMember } from '../../mapping/member-access';
import { unlessSentinel } from '../../mapping/sentinels';
import type { RelatedSlot } from '../../mapping/slots';
import { IdentityMap } from './identity-map';
import { Journal } from './journal';
import { KeySpellings } from './key-spellings';
import type { TrackedEntity } from './tracked-entity';
import { WaitingDependents } from './waiting-dependents';

/** The entities of one context, each with its entry. */
export class Tracker {
  readonly journal = new Journal();
  readonly spellings = new KeySpellings();
  readonly identities = new IdentityMap(this.journal, this.spellings);
  readonly waiting = new WaitingDependents(this);
  /** The one collection that each array is, since editing an array that two hold would edit both. */
  readonly arrayHolders = new Map<object, { readonly owner: TrackedEntity; readonly side: RelatedSlot }>();
  /** Moves on whenever an entity is tracked or read. */
  clock = 0;
  /** Entries that were read before this time are stale. It is 0 but under a lock or in a retried transaction. */
  freshSince = 0;
  hasDoubtedReads = false;
  /** Set while a hook looks at a save, so that what it sees of cascades does not depend on the order that it looks in. */
  holdsCascades = false;
  /** Set after a commit, when it is too late to refuse an entity that has been frozen meanwhile. */
  skipsFrozen = false;
  /** A failed save took its detection back, so the entries that its error names are not as it saw them. */
  owesDetection = false;
  /** Settles when the save that is inserting rows has given the entities their keys. */
  insertion: Promise<unknown> | undefined;
  /** Counts the calls of `clear`, after which no earlier save may bring an entry back. */
  generation = 0;
  /** The values that enforced filters give the unset members of a type. */
  pinnedIn: ((type: EntityType) => ReadonlyMap<Property, unknown>) | undefined;
  #entries: TrackedEntity[] = [];
  #hasUntracked = false;
  #isUnsorted = false;
  /** Filled only when asked for, since most contexts only read: `#indexed` entries are in it so far. */
  #byEntity: Map<object, TrackedEntity> | undefined;
  #indexed = 0;
  /** How many entries, from the first, are known to have an instance of a class as their entity. */
  #instances = 0;
  #departed: WeakMap<object, TrackedEntity> | undefined;

  /** `context` is what value generators are given. */
  constructor(
    readonly model: Model,
    readonly context: object,
  ) {}

  /** In the order in which they were tracked. */
  get entries(): readonly TrackedEntity[] {
    this.#dropUntracked();
    if (this.#isUnsorted) {
      this.#entries.sort((a, b) => a.trackedAt - b.trackedAt);
      [this.#isUnsorted, this.#indexed, this.#instances] = [false, 0, 0];
    }
    return this.#entries;
  }

  entryOf(entity: object): TrackedEntity | undefined {
    // Input is often plain, and then adding it needs no map.
    if (!isInstance(entity) && !this.#hasPlainEntity()) return undefined;
    this.#byEntity ??= new Map();
    for (; this.#indexed < this.#entries.length; this.#indexed++) {
      const entry = this.#entries[this.#indexed] as TrackedEntity;
      if (entry.isTracked) this.#byEntity.set(entry.entity, entry);
    }
    return this.#byEntity.get(entity);
  }

  /** The same, or the entry that it had before it was deleted or detached: it keeps what fix-up gave it. */
  lastEntryOf(entity: object): TrackedEntity | undefined {
    return this.entryOf(entity) ?? this.#departed?.get(entity);
  }

  /** As `entryOf`. It goes by key where it can, which spares a query with includes the map of all entities. */
  entryOfKind(entity: object, type: EntityType): TrackedEntity | undefined {
    const key = layoutOf(type).keys[0];
    if (key === undefined) return undefined;
    const identity = joinIdentities(key.columns.length, (at) =>
      key.identifiers[at]?.(readMember(entity, key.key.properties[at] as Property)),
    );
    const entry = this.identities.findSpelled(key.key, identity);
    return entry?.entity === entity ? entry : this.entryOf(entity);
  }

  /** The entry of the type that has the key. */
  findByKey(type: EntityType, keyValues: readonly unknown[]): TrackedEntity | undefined {
    const key = type.primaryKey;
    if (key === undefined || this.#entries.length === 0) return undefined;
    const identifiers = identifiersOf(key);
    const entry = this.identities.find(
      key,
      joinIdentities(identifiers.length, (at) => identifiers[at]?.(keyValues[at])),
    );
    return entry && isKindOf(entry.layout.type, type) ? entry : undefined;
  }

  /** The entity of the type that has the key, unless its row must be read. */
  findTracked(type: EntityType, keyValues: readonly unknown[]): object | undefined {
    const entry = this.findByKey(type, keyValues);
    return entry?.isStale ? undefined : entry?.entity;
  }

  /** The value of a member, a shadow's too while the entity is tracked. */
  currentValue(entity: object, property: Property): unknown {
    if (property.access !== undefined) {
      const value = readMember(entity, property);
      const isDoubtful =
        property.sentinel !== undefined && property.declaringType.primaryKey?.properties.includes(property);
      return isDoubtful && this.entryOf(entity)?.isNew !== false ? unlessSentinel(entity, property, value) : value;
    }
    const entry = this.entryOfKind(entity, property.declaringType);
    return entry?.get(entry.layout.column(property));
  }

  /** Lists an entry. Filing its keys and linking it are the caller's work. */
  track(entry: TrackedEntity): void {
    // One that comes back must not be listed twice.
    if (entry.wasListed) this.#dropUntracked();
    this.#isUnsorted ||= entry.wasListed;
    entry.wasListed = true;
    entry.isTracked = true;
    this.#entries.push(entry);
    if (this.journal.run === 0) this.journal.noteLasting();
    else this.journal.note(() => this.#unlist(entry));
  }

  untrack(entry: TrackedEntity): void {
    if (!entry.isTracked) return;
    this.#unlist(entry);
    if (entry.layout.navigations.length > 0) {
      this.#departed ??= new WeakMap();
      this.#departed.set(entry.entity, entry);
    }
    this.journal.note(() => this.track(entry));
    for (const key of entry.layout.keys) this.identities.file(entry, key, undefined);
    for (const { seenAt } of this.arrayHolders.size > 0 ? [...entry.layout.dependents, ...entry.layout.skips] : []) {
      const items = entry.slots[seenAt] as object;
      if (this.arrayHolders.get(items)?.owner === entry) this.arrayHolders.delete(items);
    }
  }

  /** Has an entry stand for another instance. */
  reassign(entry: TrackedEntity, entity: object): void {
    const before = entry.entity;
    if (this.#byEntity?.get(before) === entry) this.#byEntity.delete(before);
    entry.entity = entity;
    this.#byEntity?.set(entity, entry);
    this.journal.note(() => this.reassign(entry, before));
  }

  /** What was read in a transaction that rolled back may never have been stored, so it is stale until it is read again. */
  doubtReadsSince(time: number): void {
    for (const entry of this.entries)
      if (entry.readAt > time && !entry.isGiven && !entry.isNew) entry.mark('readAt', -1);
    this.hasDoubtedReads = true;
  }

  /** Tracks exactly these entries, as they are. */
  reset(entries: readonly TrackedEntity[]): void {
    for (const entry of this.#entries) entry.isTracked = false;
    for (const entry of entries) entry.isTracked = true;
    this.#entries = [...entries];
    this.#hasUntracked = false;
    this.#byEntity = undefined;
    this.#indexed = this.#instances = 0;
    this.identities.clear();
    this.waiting.clear();
    this.arrayHolders.clear();
    this.journal.noteLasting();
  }

  clear(): void {
    this.reset([]);
    this.spellings.doubts.clear();
    this.generation++;
  }

  /** A join entity may have no class, and a constructor may give a plain object. */
  #hasPlainEntity(): boolean {
    const entries = this.#entries;
    while (this.#instances < entries.length && isInstance(entries[this.#instances]?.entity)) this.#instances++;
    return this.#instances < entries.length;
  }

  #dropUntracked(): void {
    if (!this.#hasUntracked) return;
    this.#instances = 0;
    this.#indexed = this.#entries.slice(0, this.#indexed).filter((entry) => entry.isTracked).length;
    this.#entries = this.#entries.filter((entry) => entry.isTracked);
    this.#hasUntracked = false;
  }

  #unlist(entry: TrackedEntity): void {
    entry.isTracked = false;
    this.#hasUntracked = true;
    if (this.#byEntity?.get(entry.entity) === entry) this.#byEntity.delete(entry.entity);
  }
}

function isInstance(value: unknown): boolean {
  return typeof value === 'object' && value !== null && classOf(value) !== undefined;
}
