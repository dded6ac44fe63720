import type { EntityType, ForeignKeyMetadata, Model, Property, RowPart, TableMetadata } from '@keelson/model';

/** What both formats draw: the tables and views of a model, and the foreign keys between them. */
export interface Diagram {
  readonly tables: readonly DiagramTable[];
  readonly relationships: readonly Relationship[];
}

export interface DiagramTable {
  /** With its schema, where the model uses more than one. */
  readonly name: string;
  readonly source?: Pick<TableMetadata, 'name' | 'schema'>;
  readonly isView: boolean;
  readonly columns: readonly DiagramColumn[];
}

export interface DiagramColumn {
  readonly name: string;
  readonly type: string;
  readonly nullable: boolean;
  readonly keys: readonly KeyKind[];
}

/** Part of the primary key, part of a foreign key, or unique on its own. */
export type KeyKind = 'PK' | 'FK' | 'UK';

/** How many rows at this end belong to one row at the other. */
export type Cardinality = 'one' | 'zeroOrOne' | 'many';

export interface RelationshipEnd {
  readonly table: string;
  readonly columns: readonly string[];
  readonly cardinality: Cardinality;
}

export interface Relationship {
  readonly principal: RelationshipEnd;
  readonly dependent: RelationshipEnd;
}

type TableNamer = (table: TableMetadata) => string;

/** The picture of a model, before any layout. */
export function diagramOf(model: Model): Diagram {
  const parts = model.entityTypes.flatMap((type) => type.rowParts.map((part) => ({ type, part })));
  const schemas = new Set(parts.map(({ part }) => part.table.schema));
  const nameOf: TableNamer = ({ name, schema }) => (schemas.size > 1 && schema ? `${schema}.${name}` : name);
  // Every class of a hierarchy reports what it inherits.
  const all = model.entityTypes.flatMap((type) => relationshipsOf(type, nameOf));
  const relationships = [...new Map(all.map((found) => [JSON.stringify(found), found])).values()];

  const tables = new Map<TableMetadata, Map<string, DiagramColumn>>();
  for (const { type, part } of parts) {
    const columns = tables.get(part.table) ?? new Map<string, DiagramColumn>();
    tables.set(part.table, columns);
    const foreign = relationships.flatMap(({ dependent }) =>
      dependent.table === nameOf(part.table) ? dependent.columns : [],
    );
    for (const property of part.properties) {
      if (property.isSystemColumn || columns.has(property.columnName)) continue;
      columns.set(property.columnName, describeColumn(type, property, foreign.includes(property.columnName)));
    }
  }
  const keyFirst = (a: DiagramColumn, b: DiagramColumn): number =>
    Number(b.keys[0] === 'PK') - Number(a.keys[0] === 'PK');
  return {
    tables: [...tables].map(([table, columns]) => ({
      name: nameOf(table),
      source: table,
      isView: table.isView,
      columns: [...columns.values()].sort(keyFirst),
    })),
    relationships,
  };
}

function describeColumn(type: EntityType, property: Property, isForeign: boolean): DiagramColumn {
  const unique = [...type.keys.filter((key) => !key.isPrimary), ...type.indexes.filter((i) => i.isUnique && !i.filter)];
  const keys: KeyKind[] = [];
  if (type.primaryKey?.properties.includes(property)) keys.push('PK');
  if (isForeign) keys.push('FK');
  if (unique.some(({ properties }) => properties.length === 1 && properties[0] === property)) keys.push('UK');
  return { name: property.columnName, type: shortType(property.storeType), nullable: property.isColumnNullable, keys };
}

function shortType(type: string): string {
  return type
    .replace(/^character varying/, 'varchar')
    .replace(/^character\b/, 'char')
    .replace(/^(timestamp|time)(\(\d\))? with time zone/, '$1tz$2')
    .replace(' without time zone', '')
    .replaceAll('"', '');
}

function relationshipsOf(type: EntityType, nameOf: TableNamer): Relationship[] {
  const end = (table: TableMetadata, properties: readonly Property[], cardinality: Cardinality): RelationshipEnd => ({
    table: nameOf(table),
    columns: properties.map(({ columnName }) => columnName),
    cardinality,
  });
  const key = type.primaryKey?.properties ?? [];
  const inheritance = type.rowParts.slice(1).map((part, index) => ({
    principal: end((type.rowParts[index] as RowPart).table, key, 'one'),
    dependent: end(part.table, key, 'zeroOrOne'),
  }));
  const foreign = type.foreignKeys.flatMap((foreignKey) => {
    const { principal, principalKey, properties, isUnique } = foreignKey;
    const holder = partHolding(type, foreignKey);
    // Under table-per-concrete-type, the row that is meant may be in any of several tables.
    const targets = (principal.mappingStrategy === 'tpc' ? principal.concreteTypes : [principal]).flatMap(
      (t) => t.table ?? [],
    );
    const isOptional = targets.length > 1 || properties.some((property) => property.isColumnNullable);
    return (holder ? targets : []).map((target) => ({
      principal: end(target, principalKey.properties, isOptional ? 'zeroOrOne' : 'one'),
      dependent: end((holder as RowPart).table, properties, isUnique ? 'zeroOrOne' : 'many'),
    }));
  });
  return [...inheritance, ...foreign];
}

function partHolding({ rowParts }: EntityType, { placements, properties }: ForeignKeyMetadata): RowPart | undefined {
  return (
    rowParts.find((part) => placements.some(({ table }) => table === part.table)) ??
    rowParts.find((part) => properties.every((property) => part.properties.includes(property)))
  );
}
