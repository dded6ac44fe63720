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
import { identifiersOf, spellingTestOf } from './key-identity';
import type { KeyColumns, KeySlot, PrincipalSlot, RelatedSlot, SkipSlot } from './slots';
import { type Stamps, stampsOf } from './stamps';
import { createChangeTest, createValueReader } from './value-access';

/**
 * Where the tracker keeps what it knows of one entity type. Each entry has a single array of slots: the snapshot of
 * each property, then shadow values, keys and relationships.
 */
export class EntityLayout {
  readonly columns: readonly Column[];
  /** The columns that Keelson fills, rather than the database. */
  readonly generatedHere: readonly Column[];
  /** The shadows within inline owned values. */
  readonly heldShadows: readonly Column[];
  /** The primary key, then the alternate keys that foreign keys point at. */
  readonly keys: readonly KeySlot[];
  readonly principals: readonly PrincipalSlot[];
  readonly dependents: readonly RelatedSlot[];
  /** The sides that hold parts: owned values in tables of their own. */
  readonly ownedSides: readonly RelatedSlot[];
  /** Those of them that an entity must have. */
  readonly requiredDependents: readonly RelatedSlot[];
  readonly skips: readonly SkipSlot[];
  /** The many-to-many ends for which this type is the join entity. */
  readonly joins: readonly SkipNavigation[];
  /** A hidden join row that is nothing but its key. Adding one that is stored already leaves just what was asked for. */
  readonly isBareJoin: boolean;
  readonly stamps: Stamps;
  /** The navigations that the class has members for. */
  readonly navigations: readonly (NavigationMetadata | SkipNavigation)[];
  readonly requiredOwnedValues: readonly OwnedValue[];
  readonly optionalOwnedValues: readonly OwnedValue[];
  /** The slots of a new entry. */
  readonly blankSlots: readonly unknown[];
  /** The current value of every column. */
  readonly readValues: (entity: object, slots: readonly unknown[]) => unknown[];
  /** Whether every column has the value in its snapshot. */
  readonly isUnchanged: (entity: object, slots: unknown[]) => boolean;
  readonly #columns: ReadonlyMap<Property, Column>;
  readonly #links: ReadonlyMap<ForeignKeyMetadata, PrincipalSlot>;
  readonly #sides: ReadonlyMap<ForeignKeyMetadata, RelatedSlot>;
  readonly #parts: ReadonlyMap<RowPart, readonly Column[]>;

  constructor(readonly type: EntityType) {
    let size = type.properties.length;
    const take = (): number => size++;
    const keyed = new Set(type.keys.flatMap((key) => key.properties));
    const referring = new Set(type.foreignKeys.flatMap((key) => key.properties));
    this.columns = type.properties.map(
      (each, index) => new Column(each, index, each.access ? -1 : take(), keyed.has(each), referring.has(each)),
    );
    this.heldShadows = this.columns.filter(({ property }) => !property.access && property.holder !== undefined);
    this.generatedHere = this.columns.filter((column) => column.isGeneratedHere);
    this.#columns = new Map(this.columns.map((column) => [column.property, column]));
    this.#parts = new Map(type.rowParts.map((part) => [part, part.properties.map((each) => this.column(each))]));
    this.keys = type.keys
      .filter((key) => key.isPrimary || type.referencingForeignKeys.some(({ principalKey }) => principalKey === key))
      .map((key) => ({ ...this.#keyColumns(key, key.properties), identityAt: take(), hiddenAt: take() }));
    this.principals = type.foreignKeys.map((foreignKey) => ({
      ...this.#keyColumns(foreignKey.principalKey, foreignKey.properties),
      foreignKey,
      principalAt: take(),
      seenKeyAt: take(),
      seenNullAt: take(),
      isExclusive: foreignKey.isUnique && !isUniqueInPart(type, foreignKey),
      isIdentifying: foreignKey.properties.every((property) => type.primaryKey?.properties.includes(property)),
    }));
    this.dependents = type.referencingForeignKeys.map((foreignKey) => ({
      foreignKey,
      navigation: foreignKey.toDependent?.access && foreignKey.toDependent,
      isCollection: !foreignKey.isUnique,
      relatedAt: take(),
      seenAt: take(),
    }));
    this.#links = new Map(this.principals.map((link) => [link.foreignKey, link]));
    this.#sides = new Map(this.dependents.map((side) => [side.foreignKey, side]));
    this.ownedSides = this.dependents.filter((side) => side.navigation && side.foreignKey.isOwnership);
    this.requiredDependents = this.dependents.filter((side) => side.navigation && side.foreignKey.isRequiredDependent);
    this.skips = type.skipNavigations
      .filter((navigation) => navigation.access !== undefined)
      .map((navigation) => ({
        foreignKey: navigation.foreignKey,
        navigation,
        isCollection: true,
        relatedAt: take(),
        seenAt: take(),
      }));
    this.joins = type.foreignKeys.flatMap((foreignKey) =>
      foreignKey.principal.skipNavigations.filter((skip) => skip.foreignKey === foreignKey && skip.access),
    );
    this.isBareJoin =
      type.class === undefined &&
      this.columns.every((column) => column.isForeignKey && type.primaryKey?.properties.includes(column.property)) &&
      !type.indexes.some(({ isUnique }) => isUnique);
    this.stamps = stampsOf(type);
    this.navigations = [...type.navigations, ...type.skipNavigations].filter(({ access }) => access !== undefined);
    this.requiredOwnedValues = type.ownedValues.filter((owned) => owned.isRequired);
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
    return this.keys.find((slot) => slot.key === key) as KeySlot;
  }

  principalSlot(foreignKey: ForeignKeyMetadata): PrincipalSlot {
    return this.#links.get(foreignKey) as PrincipalSlot;
  }

  /** Absent when the relationship belongs to another class of the hierarchy. */
  dependentSlot(foreignKey: ForeignKeyMetadata): RelatedSlot | undefined {
    return this.#sides.get(foreignKey);
  }

  /** The side that a navigation of a principal, or a many-to-many, shows. */
  sideOf(navigation: NavigationMetadata | SkipNavigation): RelatedSlot | undefined {
    return navigation.memberKind === 'skipNavigation'
      ? this.skipSlot(navigation)
      : this.dependentSlot(navigation.foreignKey);
  }

  skipSlot(navigation: SkipNavigation): SkipSlot {
    return this.skips.find((slot) => slot.navigation === navigation) as SkipSlot;
  }

  #keyColumns(key: KeyMetadata, properties: readonly Property[]): KeyColumns {
    const columns = properties.map((property) => this.column(property));
    return { key, columns, identifiers: identifiersOf(key), mayBeRespelled: spellingTestOf(key) };
  }
}

/** Under a filtered index, as for soft deletes, several rows may point at one principal. */
function isUniqueInPart({ keys, indexes }: EntityType, { properties }: ForeignKeyMetadata): boolean {
  const covers = (unique: Pick<KeyMetadata, 'properties'>): boolean =>
    unique.properties.every((each) => properties.includes(each));
  const uniques = indexes.filter((index) => index.isUnique && covers(index));
  return !keys.some(covers) && uniques.length > 0 && uniques.every(({ filter }) => filter !== undefined);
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
