import type { EntityMember, ForeignKeyMetadata } from '@keelson/model';
import type { Column } from '../../mapping/column';
import type { EntityLayout, KeyColumns, PrincipalSlot, RelatedSlot } from '../../mapping/entity-layout';
import { type Identity, joinIdentities } from '../../mapping/key-identity';

/** What the tracker knows of one entity. `EntityLayout` says what is in each slot. */
export class TrackedEntity {
  isTracked = true;
  /** The user asked for it to go. */
  isRemoved = false;
  /** It must go with a principal, or as an orphan. Derived afresh at each detection, so nothing has to be undone. */
  isDoomed = false;
  /** Columns to write even if they look unchanged. */
  forced: ReadonlySet<Column> | undefined = undefined;
  /** Required relationships that it was taken out of. */
  severed: readonly PrincipalSlot[] | undefined = undefined;
  /** Owned values in tables whose stored rows were never read, and give way to those that it holds. */
  replacedOwned: readonly ForeignKeyMetadata[] | undefined = undefined;
  loaded: readonly EntityMember[] | undefined = undefined;

  constructor(
    readonly entity: object,
    readonly layout: EntityLayout,
    public slots: unknown[],
    /** It has no row yet, and so no snapshots. */
    public isNew: boolean,
  ) {}

  /** Whether it will be gone after the next save, as of the last detection. */
  get isLeaving(): boolean {
    return this.isRemoved || this.isDoomed;
  }

  /** The identity that it is filed under by its primary key. */
  get identity(): Identity {
    return this.slots[this.layout.primaryKey.slot];
  }

  /** Whether the database has yet to give it the key that `link` points at. */
  awaitsKey(link: KeyColumns): boolean {
    return this.isNew && this.slots[this.layout.keySlot(link.key).slot] === undefined;
  }

  get(column: Column): unknown {
    return column.get(this.entity, this.slots);
  }

  set(column: Column, value: unknown): void {
    column.set(this.entity, this.slots, value);
  }

  /** The identity that the columns hold now. */
  identityIn(key: KeyColumns): Identity {
    if (key.columns.length > 1) return compositeIdentity(this, key);
    return key.identifiers[0]?.(this.get(key.columns[0] as Column));
  }

  /** The identity that the columns hold in the stored row. */
  storedIdentityIn({ columns, identifiers }: KeyColumns): Identity {
    return joinIdentities(columns.length, (at) => {
      const column = columns[at] as Column;
      const snapshot = this.slots[column.index];
      return identifiers[at]?.(column.valueFrom(snapshot), snapshot);
    });
  }

  principalIn(link: PrincipalSlot): TrackedEntity | undefined {
    return this.slots[link.slot] as TrackedEntity | undefined;
  }

  principalBy(foreignKey: ForeignKeyMetadata): TrackedEntity | undefined {
    return this.principalIn(this.layout.principalSlot(foreignKey));
  }

  relatedIn({ slot }: RelatedSlot): Set<TrackedEntity> | undefined {
    return this.slots[slot] as Set<TrackedEntity> | undefined;
  }

  ensureRelatedIn({ slot }: RelatedSlot): Set<TrackedEntity> {
    this.slots[slot] ??= new Set<TrackedEntity>();
    return this.slots[slot] as Set<TrackedEntity>;
  }

  dependentsBy(foreignKey: ForeignKeyMetadata): Iterable<TrackedEntity> {
    const side = this.layout.dependentSlot(foreignKey);
    return (side && this.relatedIn(side)) ?? [];
  }

  markLoaded(navigation: EntityMember): void {
    if (!this.loaded?.includes(navigation)) this.loaded = [...(this.loaded ?? []), navigation];
  }

  /** Takes the values, by default the current ones, as what is stored. */
  takeSnapshots(values: readonly unknown[] = this.layout.readValues(this.entity, this.slots)): void {
    for (const column of this.layout.columns) this.slots[column.index] = column.snapshotOf(values[column.index]);
  }

  /** Has the next save write every column whose value is known. */
  forceAll(): void {
    const isKnown = (column: Column): boolean =>
      this.get(column) !== undefined || (column.shadowSlot < 0 && !column.hasStoreDefault);
    const { columns, type } = this.layout;
    this.forced = new Set(
      columns.filter(
        (column) =>
          !column.isKey &&
          column.property !== type.discriminator &&
          column.property.valueGenerated !== 'onAddOrUpdate' &&
          column.property.identity !== 'always' &&
          isKnown(column),
      ),
    );
  }
}

function compositeIdentity(entry: TrackedEntity, { columns, identifiers }: KeyColumns): Identity {
  return joinIdentities(columns.length, (at) => identifiers[at]?.(entry.get(columns[at] as Column)));
}
