import type { DbContext, EntityEntry, EntityType, ForeignKeyMetadata, Property } from 'keelson';
import { printable } from '../printable';
import { savedTypes } from '../sample-graph';

export interface Row {
  readonly type: EntityType;
  readonly values: Map<Property, unknown>;
}

const text = (value: unknown) => JSON.stringify(value ?? null, (_, each) => printable(each));

/** What the database should hold, as a list of rows. It knows nothing of tracking. */
export class Reference {
  constructor(public rows: Row[]) {}

  /** Reads every row, in a context that does nothing else. */
  static async read(db: DbContext): Promise<Reference> {
    for (const type of savedTypes(db)) {
      await db.set(type.rootType.class!).ignoreQueryFilters().toArray();
      for (const { name, access } of type.skipNavigations)
        if (access) await db.set(type.class!).include(name).toArray();
    }
    return new Reference(db.changeTracker.entries().map(rowOf));
  }

  copy(): Reference {
    return new Reference(this.rows.map(({ type, values }) => ({ type, values: new Map(values) })));
  }

  lines(): string[] {
    return this.rows.map(lineOf).sort();
  }

  find(id: string): Row | undefined {
    return this.rows.find((row) => idOf(row) === id);
  }

  dependentsOf(principal: Row, key: ForeignKeyMetadata): Row[] {
    return this.rows.filter((row) => row.type.foreignKeys.includes(key) && pointsAt(row, key, principal));
  }

  principalOf(dependent: Row, key: ForeignKeyMetadata): Row | undefined {
    return this.principalsFor(key).find((row) => pointsAt(dependent, key, row));
  }

  principalsFor(key: ForeignKeyMetadata): Row[] {
    return this.rows.filter((row) => row.type.referencingForeignKeys.includes(key));
  }

  point(dependent: Row, key: ForeignKeyMetadata, principal: Row | undefined): void {
    key.properties.forEach((property, at) => {
      dependent.values.set(property, principal?.values.get(key.principalKey.properties[at]!) ?? null);
    });
  }

  /** The rows that go with one, and the keys that are set to null. Nothing where its delete would be refused. */
  consequencesOf(row: Row) {
    const gone = new Set([row]);
    const cleared: { row: Row; key: ForeignKeyMetadata }[] = [];
    const keys = new Set<ForeignKeyMetadata>();
    for (const principal of gone) {
      for (const key of principal.type.referencingForeignKeys) {
        for (const dependent of this.dependentsOf(principal, key)) {
          keys.add(key);
          if (key.isOwnership || key.deleteBehavior.endsWith('Cascade')) gone.add(dependent);
          else if (key.deleteBehavior !== 'ClientNoAction' && !key.isRequired && isFree(dependent.type, key))
            cleared.push({ row: dependent, key });
          else return undefined;
        }
      }
    }
    return { gone: [...gone], cleared, keys: [...keys] };
  }

  delete(row: Row): void {
    const { gone, cleared } = this.consequencesOf(row)!;
    for (const each of cleared) this.point(each.row, each.key, undefined);
    this.rows = this.rows.filter((each) => !gone.includes(each));
  }
}

export function rowOf({ metadata, properties }: EntityEntry): Row {
  return { type: metadata, values: new Map(properties.map((each) => [each.metadata, each.currentValue ?? null])) };
}

export function keyOf({ type, values }: Row): unknown[] {
  return type.primaryKey!.properties.map((property) => values.get(property));
}

export function idOf(row: Row): string {
  return `${row.type.rootType.name} ${text(keyOf(row))}`;
}

/** Without what the database chooses: versions, computed values, and the keys of owned rows and of links. */
export function lineOf({ type, values }: Row): string {
  const isAnonymous = type.ownership !== undefined || type.foreignKeys.some(isJoinKey);
  const isChosen = (property: Property) =>
    property.valueGenerated === 'onAddOrUpdate' ||
    (isAnonymous && property.valueGenerated === 'onAdd') ||
    (type.ownership?.principal.ownership !== undefined && type.ownership.properties.includes(property));
  const shown = type.properties.filter((property) => !isChosen(property));
  return `${type.name} ${shown.map((property) => `${property.path}=${text(values.get(property))}`).join(' ')}`;
}

export function isJoinKey(key: ForeignKeyMetadata): boolean {
  return key.principal.skipNavigations.some((skip) => skip.foreignKey === key);
}

/** Whether a foreign key can be changed without changing a key or another relationship. */
export function isFree(type: EntityType, key: ForeignKeyMetadata): boolean {
  const others = [...type.keys, ...type.foreignKeys.filter((each) => each !== key)];
  return !others.some(({ properties }) => properties.some((property) => key.properties.includes(property)));
}

function pointsAt(dependent: Row, key: ForeignKeyMetadata, principal: Row): boolean {
  return key.properties.every((property, at) => {
    const value = dependent.values.get(property);
    return value !== null && text(value) === text(principal.values.get(key.principalKey.properties[at]!));
  });
}
