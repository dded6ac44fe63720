import type {
  EntityType,
  ForeignKeyMetadata,
  KeyMetadata,
  NavigationMetadata,
  OwnedValue,
  Property,
  RowPart,
  SkipNavigation,
} from '@keelson/model';
import { Column } from './column';
import { identifiersOf, type PartIdentifier } from './key-identity';
import { createChangeTest, createValueReader } from './value-access';

/** Columns whose values identify a row: a key's own, or those of a foreign key to it. */
export interface KeyColumns {
  readonly key: KeyMetadata;
  readonly columns: readonly Column[];
  readonly identifiers: readonly PartIdentifier[];
}

/** A key by which entries are found. `slot` holds the entry's identity, and the next one the entry that it hides. */
export interface KeySlot extends KeyColumns {
  readonly slot: number;
}

/** A relationship seen from its dependent. `slot` holds the principal's entry, and the next one the key last seen. */
export interface PrincipalSlot extends KeyColumns {
  readonly foreignKey: ForeignKeyMetadata;
  readonly slot: number;
  /** The foreign key is part of the primary key. */
  readonly isIdentifying: boolean;
}

/** A relationship seen from its principal, or a many-to-many. `slot` holds the entries last seen at the other end. */
export interface RelatedSlot {
  readonly foreignKey: ForeignKeyMetadata;
  readonly navigation: NavigationMetadata | SkipNavigation | undefined;
  readonly isCollection: boolean;
  readonly slot: number;
}

/** One end of a many-to-many. */
export interface SkipSlot extends RelatedSlot {
  readonly navigation: SkipNavigation;
}

/**
 * Where the tracker keeps what it knows of one entity type. Each entry has a single array of slots: the snapshot of
 * each property, then shadow values, keys and relationships.
 */
export class EntityLayout {
  readonly columns: readonly Column[];
  /** The columns that Keelson fills, rather than the database. */
  readonly generatedHere: readonly Column[];
  /** The primary key, then the alternate keys that foreign keys point at. */
  readonly keys: readonly KeySlot[];
  readonly principals: readonly PrincipalSlot[];
  readonly dependents: readonly RelatedSlot[];
  /** The owned values in tables of their own that an entity must have. */
  readonly requiredDependents: readonly RelatedSlot[];
  readonly skips: readonly SkipSlot[];
  /** The many-to-many ends for which this type is the join entity. */
  readonly joins: readonly SkipNavigation[];
  readonly optionalOwnedValues: readonly OwnedValue[];
  /** The slots of a new entry. Copying them is quicker than filling an array. */
  readonly blankSlots: readonly unknown[];
  /** The current value of every column. */
  readonly readValues: (entity: object, slots: readonly unknown[]) => unknown[];
  /** Whether every column has the value in its snapshot. */
  readonly isUnchanged: (entity: object, slots: unknown[]) => boolean;
  readonly #columns: ReadonlyMap<Property, Column>;
  readonly #parts: ReadonlyMap<RowPart, readonly Column[]>;

  constructor(readonly type: EntityType) {
    let size = type.properties.length;
    const take = (count: number): number => {
      size += count;
      return size - count;
    };
    const keyed = new Set(type.keys.flatMap((key) => key.properties));
    this.columns = type.properties.map(
      (property, index) => new Column(property, index, property.access ? -1 : take(1), keyed.has(property)),
    );
    this.generatedHere = this.columns.filter(({ property }) => property.generator !== undefined);
    this.#columns = new Map(this.columns.map((column) => [column.property, column]));
    this.#parts = new Map(type.rowParts.map((part) => [part, part.properties.map((each) => this.column(each))]));
    this.keys = type.keys
      .filter((key) => key.isPrimary || type.referencingForeignKeys.some(({ principalKey }) => principalKey === key))
      .map((key) => ({ ...this.#keyColumns(key, key.properties), slot: take(2) }));
    this.principals = type.foreignKeys.map((foreignKey) => ({
      ...this.#keyColumns(foreignKey.principalKey, foreignKey.properties),
      foreignKey,
      slot: take(2),
      isIdentifying: foreignKey.properties.every((property) => type.primaryKey?.properties.includes(property)),
    }));
    this.dependents = type.referencingForeignKeys.map((foreignKey) => ({
      foreignKey,
      navigation: foreignKey.toDependent?.access && foreignKey.toDependent,
      isCollection: !foreignKey.isUnique,
      slot: take(1),
    }));
    this.requiredDependents = this.dependents.filter((side) => side.navigation && side.foreignKey.isRequiredDependent);
    this.skips = type.skipNavigations
      .filter((navigation) => navigation.access !== undefined)
      .map((navigation) => ({ foreignKey: navigation.foreignKey, navigation, isCollection: true, slot: take(1) }));
    this.joins = type.foreignKeys.flatMap((foreignKey) =>
      foreignKey.principal.skipNavigations.filter((skip) => skip.foreignKey === foreignKey && skip.access),
    );
    this.optionalOwnedValues = type.ownedValues.filter((owned) => !owned.isRequired);
    this.blankSlots = Array.from({ length: size });
    this.readValues = createValueReader(this.columns);
    this.isUnchanged = createChangeTest(this.columns);
  }

  get primaryKey(): KeySlot {
    return this.keys[0] as KeySlot;
  }

  column(property: Property): Column {
    return this.#columns.get(property) as Column;
  }

  columnsIn(part: RowPart): readonly Column[] {
    return this.#parts.get(part) as readonly Column[];
  }

  keySlot(key: KeyMetadata): KeySlot {
    if (key.isPrimary) return this.primaryKey;
    let at = 1;
    while (at < this.keys.length && this.keys[at]?.key !== key) at++;
    return this.keys[at] as KeySlot;
  }

  principalSlot(foreignKey: ForeignKeyMetadata): PrincipalSlot {
    return slotFor(this.principals, foreignKey) as PrincipalSlot;
  }

  /** Absent when the relationship belongs to another class of the hierarchy. */
  dependentSlot(foreignKey: ForeignKeyMetadata): RelatedSlot | undefined {
    return slotFor(this.dependents, foreignKey);
  }

  skipSlot(navigation: SkipNavigation): SkipSlot {
    return this.skips.find((slot) => slot.navigation === navigation) as SkipSlot;
  }

  #keyColumns(key: KeyMetadata, properties: readonly Property[]): KeyColumns {
    return { key, columns: properties.map((property) => this.column(property)), identifiers: identifiersOf(key) };
  }
}

/** A plain loop: this runs several times for each related entity, and `find` would make a closure each time. */
function slotFor<Slot extends PrincipalSlot | RelatedSlot>(
  slots: readonly Slot[],
  foreignKey: ForeignKeyMetadata,
): Slot | undefined {
  for (let at = 0; at < slots.length; at++) if (slots[at]?.foreignKey === foreignKey) return slots[at];
  return undefined;
}

const layouts = new WeakMap<EntityType, EntityLayout>();

export function layoutOf(type: EntityType): EntityLayout {
  let layout = layouts.get(type);
  if (layout === undefined) {
    layout = new EntityLayout(type);
    layouts.set(type, layout);
  }
  return layout;
}
