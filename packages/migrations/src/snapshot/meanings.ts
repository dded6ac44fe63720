import {
  type EntityType,
  type JsonShape,
  type Model,
  type Property,
  parseStoreType,
  type ValueType,
} from '@keelson/model';
import { nameKey, type QualifiedName, qualifiedName } from '@keelson/schema';

/** What gives the values in one place their meaning, where the column's type does not say it. */
export interface Meaning {
  readonly table: QualifiedName;
  readonly column: string;
  /** For a member of an owned JSON value: the members that lead to it. */
  readonly path?: readonly string[];
  /** For values in JSON: their kind, such as `integer` or `string[]`. */
  readonly type?: string;
  /** For an enum or a literal union: what each member is stored as. */
  readonly members?: Readonly<Record<string, string | number>>;
}

/** The classes whose keys a foreign key may hold. Under inheritance, the constraint does not tell, if there is one. */
export interface Reference {
  readonly table: QualifiedName;
  readonly columns: readonly string[];
  readonly classes: readonly string[];
}

export function meaningKey({ table, column, path = [] }: Pick<Meaning, 'table' | 'column' | 'path'>): string {
  return [nameKey(table), column, ...path].join('\0');
}

export function referenceKey({ table, columns }: Pick<Reference, 'table' | 'columns'>): string {
  return [nameKey(table), ...columns].join('\0');
}

export function meaningsOf(model: Model): Meaning[] {
  const discriminators = new Set(model.entityTypes.map((type) => type.discriminator));
  const all = model.entityTypes.flatMap(migratedParts).flatMap(({ table, properties }) =>
    properties.flatMap((property): Meaning[] => {
      const at = { table, column: property.columnName };
      if (property.json) return inDocument(property.json, []).map((each) => ({ ...at, ...each }));
      const [members, type] = [membersOf(property.valueType), jsonTypeOf(property)];
      const isKnown = discriminators.has(property) || property.computedColumnSql !== undefined;
      return (members || type) && !isKnown ? [{ ...at, type, members }] : [];
    }),
  );
  // Classes that share a table may share a column.
  return merged(all, meaningKey, (a, b) => ({
    ...a,
    members: (a.members ?? b.members) && { ...a.members, ...b.members },
  }));
}

export function referencesOf(model: Model): Reference[] {
  const all = model.entityTypes.flatMap((type) =>
    migratedParts(type).flatMap(({ table, properties }) =>
      type.foreignKeys
        .filter((key) => key.properties.every((property) => properties.includes(property)))
        .map((key) => ({
          table,
          columns: key.properties.map((each) => each.columnName),
          classes: classesOf(key.principal).sort(),
        })),
    ),
  );
  return mergedReferences(all);
}

export function mergedReferences(all: readonly Reference[]): Reference[] {
  return merged(all, referenceKey, (a, b) => ({ ...a, classes: [...new Set([...a.classes, ...b.classes])].sort() }));
}

function migratedParts(type: EntityType): { table: QualifiedName; properties: readonly Property[] }[] {
  return type.rowParts
    .filter(({ table }) => !table.isView && !table.isExcludedFromMigrations)
    .map(({ table, properties }) => ({ table: qualifiedName(table.name, table.schema), properties }));
}

function classesOf(type: EntityType): string[] {
  return [...(type.isAbstract ? [] : [type.name]), ...type.derivedTypes.flatMap(classesOf)];
}

function inDocument(shape: JsonShape, above: readonly string[]): Omit<Meaning, 'table' | 'column'>[] {
  return shape.members.flatMap(({ name, json, valueType }) =>
    json
      ? inDocument(json, [...above, name])
      : { path: [...above, name], type: typeOf(valueType), members: membersOf(valueType) },
  );
}

function membersOf({ enumMembers, allowedValues }: ValueType): Meaning['members'] {
  return enumMembers ?? (allowedValues && Object.fromEntries(allowedValues.map((value) => [value, value])));
}

function typeOf({ kind, isArray, enumMembers }: ValueType): string {
  // A list that is stored as one JSON value has that for its kind.
  if (kind === 'json' && enumMembers) return 'enum[]';
  return isArray ? `${kind}[]` : kind;
}

function jsonTypeOf({ storeType, valueType }: Property): string | undefined {
  const { family, isArray } = parseStoreType(storeType);
  // A lone string in such a column is the document's own text.
  const isDocumentText = valueType.kind === 'string' && !valueType.isArray;
  return family === 'json' && !isArray && !isDocumentText ? typeOf(valueType) : undefined;
}

function merged<T>(items: readonly T[], keyOf: (item: T) => string, merge: (a: T, b: T) => T): T[] {
  const byKey = new Map<string, T>();
  for (const item of items) {
    const other = byKey.get(keyOf(item));
    byKey.set(keyOf(item), other ? merge(other, item) : item);
  }
  return [...byKey.keys()].sort().map((key) => byKey.get(key) as T);
}
