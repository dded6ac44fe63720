import type { EntityMember, ForeignKeyMetadata, Member } from '@keelson/model';
import type { Column } from '../../mapping/column';
import type { EntityLayout } from '../../mapping/entity-layout';
import { type Identity, joinIdentities } from '../../mapping/key-identity';
import { unlessSentinel } from '../../mapping/sentinels';
import type { KeyColumns, KeySlot, PrincipalSlot, RelatedSlot } from '../../mapping/slots';
import { writeMemberOf } from './member-writes';
import type { Tracker } from './tracker';

/** Among an entry's forced columns, it stands for the row's version. */
export const TOUCH = Symbol('touch');

type Mark =
  | 'isNew'
  | 'isRemoved'
  | 'isDoomed'
  | 'keepsRow'
  | 'asked'
  | 'isGiven'
  | 'isImplied'
  | 'readAt'
  | 'forced'
  | 'severed'
  | 'replacedOwned'
  | 'lostParts'
  | 'loaded';

/**
 * An entry: what the tracker knows of one entity. `EntityLayout` says what is in each slot. It changes only through
 * its methods, which tell the journal.
 */
export class TrackedEntity {
  /** These two, and `entity`, are the tracker's to set. */
  isTracked = false;
  wasListed = false;
  /** The user asked for it to go. */
  readonly isRemoved: boolean = false;
  /** It must go with a principal, or as an orphan. Derived afresh at each detection. */
  readonly isDoomed: boolean = false;
  /** It is leaving, but through a soft delete: its own, or a principal's. Derived at each full detection. */
  readonly keepsRow: boolean = false;
  /** Its snapshots are the user's word, as after `attach`, and were not read from its row. */
  readonly isGiven: boolean = false;
  /** A join entity that was made for an item of a many-to-many collection, and may be stored already. */
  readonly isImplied: boolean = false;
  /** By the tracker's clock. */
  readonly trackedAt: number;
  readonly readAt: number;
  /** Columns to write even if they look unchanged. */
  readonly forced: ReadonlySet<Column | typeof TOUCH> | undefined = undefined;
  /** Required relationships that it was taken out of. */
  readonly severed: readonly PrincipalSlot[] | undefined = undefined;
  /** The ownerships whose stored parts were never read, and give way to those that it holds. */
  readonly replacedOwned: readonly ForeignKeyMetadata[] | undefined = undefined;
  /** The stored parts that were taken from it. They stop being tracked once they are deleted. */
  readonly lostParts: readonly TrackedEntity[] | undefined = undefined;
  readonly loaded: readonly EntityMember[] | undefined = undefined;
  /** The navigations that the user gave or included, though they may not hold all that is stored. */
  readonly asked: readonly EntityMember[] | undefined = undefined;
  /** Nothing needs noting in the call that made it: taking that back drops the entry whole. */
  readonly #madeIn: number;

  constructor(
    readonly tracker: Tracker,
    public entity: object,
    readonly layout: EntityLayout,
    readonly slots: unknown[],
    /** It has no row yet, and so no snapshots. */
    readonly isNew: boolean,
  ) {
    this.trackedAt = this.readAt = ++tracker.clock;
    this.#madeIn = tracker.journal.run;
  }

  /** Whether it will be gone after the next save, as of the last detection. */
  get isLeaving(): boolean {
    return this.isRemoved || this.isDoomed;
  }

  /** Added and removed again: it has no row, and will get none. */
  get isDiscarded(): boolean {
    return this.isNew && this.isLeaving;
  }

  /** Whether it takes its row's values when that is read again. */
  get isStale(): boolean {
    return this.readAt < this.tracker.freshSince && !this.isNew;
  }

  /** The identity that it is filed under by its primary key. */
  get identity(): Identity {
    return this.filedUnder(this.layout.primaryKey);
  }

  mark<Name extends Mark>(name: Name, value: TrackedEntity[Name]): void {
    const before = this[name];
    if (before === value) return;
    (this as TrackedEntity)[name] = value;
    if (this.#isNoted) this.tracker.journal.note(() => this.mark(name, before));
  }

  putSlot(at: number, value: unknown): void {
    const before = this.slots[at];
    if (before === value) return;
    this.slots[at] = value;
    if (this.#isNoted) this.tracker.journal.note(() => this.putSlot(at, before));
  }

  /** The member's value. Until it has a row, its sentinel reads as unset. */
  get(column: Column): unknown {
    const value = column.get(this.entity, this.slots);
    return column.hasSentinel && this.isNew ? unlessSentinel(this.entity, column.property, value) : value;
  }

  set(column: Column, value: unknown): void {
    if (column.shadowSlot < 0) this.write(column.property, value);
    else this.putSlot(column.shadowSlot, value);
  }

  write(member: Member, value: unknown): void {
    writeMemberOf(this.entity, member, value, this.tracker);
  }

  /** Whether the column holds what is stored. */
  isAsStored(column: Column): boolean {
    return column.matches(this.get(column), this.slots);
  }

  /** The identity that the columns hold now. */
  identityIn(key: KeyColumns): Identity {
    if (key.columns.length === 1) return this.#identityOfPart(key, 0);
    return joinIdentities(key.columns.length, (at) => this.#identityOfPart(key, at));
  }

  /** The identity that the columns hold in the stored row. */
  storedIdentityIn({ columns, identifiers }: KeyColumns): Identity {
    return joinIdentities(columns.length, (at) => {
      const column = columns[at] as Column;
      const snapshot = this.slots[column.index];
      return identifiers[at]?.(column.valueFrom(snapshot), snapshot);
    });
  }

  filedUnder(key: KeySlot): Identity {
    return this.slots[key.identityAt];
  }

  /** Whether the database has yet to give it the key that `link` points at. */
  awaitsKey(link: KeyColumns): boolean {
    return this.isNew && this.filedUnder(this.layout.keySlot(link.key)) === undefined;
  }

  principalIn(link: PrincipalSlot): TrackedEntity | undefined {
    return this.slots[link.principalAt] as TrackedEntity | undefined;
  }

  principalBy(foreignKey: ForeignKeyMetadata): TrackedEntity | undefined {
    return this.principalIn(this.layout.principalSlot(foreignKey));
  }

  seenKeyIn(link: PrincipalSlot): Identity {
    return this.slots[link.seenKeyAt];
  }

  /** Takes the foreign key as it is now for known, so that detection sees no edit in it. */
  seeKey(link: PrincipalSlot): void {
    this.putSlot(link.seenKeyAt, this.identityIn(link));
  }

  relatedIn(side: RelatedSlot): ReadonlySet<TrackedEntity> | undefined {
    return this.slots[side.relatedAt] as Set<TrackedEntity> | undefined;
  }

  dependentsBy(foreignKey: ForeignKeyMetadata): Iterable<TrackedEntity> {
    const side = this.layout.dependentSlot(foreignKey);
    return (side && this.relatedIn(side)) ?? [];
  }

  /** Of the dependents of a one-to-one, the one that the navigation held at the last look. */
  shownIn(side: RelatedSlot): TrackedEntity | undefined {
    return this.slots[side.seenAt] as TrackedEntity | undefined;
  }

  /** Says whether the other entry was not related before. */
  relate(side: RelatedSlot, other: TrackedEntity): boolean {
    this.slots[side.relatedAt] ??= new Set();
    const related = this.slots[side.relatedAt] as Set<TrackedEntity>;
    if (related.size === related.add(other).size) return false;
    if (this.#isNoted) this.tracker.journal.note(() => related.delete(other));
    return true;
  }

  unrelate(side: RelatedSlot, other: TrackedEntity): void {
    const related = this.slots[side.relatedAt] as Set<TrackedEntity> | undefined;
    if (related?.delete(other) && this.#isNoted) this.tracker.journal.note(() => related.add(other));
  }

  isLoaded(navigation: EntityMember): boolean {
    return this.loaded?.includes(navigation) ?? false;
  }

  markLoaded(navigation: EntityMember): void {
    if (!this.isLoaded(navigation)) this.mark('loaded', [...(this.loaded ?? []), navigation]);
  }

  get #isNoted(): boolean {
    const { run } = this.tracker.journal;
    return run !== 0 && run !== this.#madeIn;
  }

  #identityOfPart({ columns, identifiers }: KeyColumns, at: number): Identity {
    const column = columns[at] as Column;
    const value = this.get(column);
    const isStoredText = column.isLossy && !this.isNew && column.matches(value, this.slots);
    return identifiers[at]?.(value, isStoredText ? this.slots[column.index] : undefined);
  }
}
