import type { EntityType, JsonShape, Model } from '@keelson/model';
import { codecFor } from '@keelson/postgres';
import { type DatabaseSchema, nameKey, type QualifiedName, qualifiedName, schemaOf } from '@keelson/schema';
import { type Meaning, meaningsOf, type Reference, referencesOf } from './meanings';

/** All that decides how a model's rows are stored. The schema alone would hide changes that strand data. */
export interface StoredModel {
  readonly schema: DatabaseSchema;
  /** The classes of every hierarchy. */
  readonly classes: readonly StoredClass[];
  readonly documents: readonly StoredDocument[];
  readonly meanings?: readonly Meaning[];
  readonly references?: readonly Reference[];
  /** From a snapshot in format 1, which has only the meanings of numbered columns. What it lacks is unknown, not absent. */
  readonly isPartial?: boolean;
  /** Tables that the model uses, and that migrations leave alone. */
  readonly excluded: readonly QualifiedName[];
  /** For the command, where it has the migrations and not the context. Absent for the default. */
  readonly historyTable?: QualifiedName;
}

export interface StoredClass {
  readonly name: string;
  readonly strategy: 'tph' | 'tpt' | 'tpc';
  readonly table?: QualifiedName;
  /** Absent for an abstract class. */
  readonly discriminator?: { readonly column: string; readonly value: string };
}

/** A column that holds an owned value as JSON. */
export interface StoredDocument extends DocumentShape {
  readonly table: QualifiedName;
  readonly column: string;
}

export interface DocumentShape {
  readonly isCollection?: boolean;
  readonly members: readonly DocumentMember[];
}

export interface DocumentMember {
  readonly name: string;
  readonly key: string;
  readonly shape?: DocumentShape;
}

export const EMPTY_MODEL: StoredModel = {
  schema: { extensions: [], enums: [], sequences: [], tables: [] },
  classes: [],
  documents: [],
  excluded: [],
};

export function storedModelOf(model: Model): StoredModel {
  const parts = model.entityTypes.flatMap((type) => type.rowParts).filter(({ table }) => !table.isView);
  const columns = parts
    .filter(({ table }) => !table.isExcludedFromMigrations)
    .flatMap(({ table: { name, schema }, properties }) =>
      properties.map((property) => ({
        property,
        at: { table: qualifiedName(name, schema), column: property.columnName },
      })),
    );
  const documents = columns.flatMap(({ property: { json }, at }) => (json ? { ...at, ...shapeOf(json) } : []));
  const excluded = parts.flatMap(({ table }) =>
    table.isExcludedFromMigrations ? qualifiedName(table.name, table.schema) : [],
  );
  const inHierarchies = model.entityTypes.filter(
    (type) => type.baseType || type.derivedTypes.length > 0 || type.discriminator,
  );
  return {
    schema: schemaOf(model),
    classes: distinctInOrder(inHierarchies.map(storedClass), classKey),
    documents: distinctInOrder(documents, placeKey),
    meanings: meaningsOf(model),
    references: referencesOf(model),
    excluded: distinctInOrder(excluded, nameKey),
    ...(model.migrationsHistoryTable && { historyTable: model.migrationsHistoryTable }),
  };
}

export function classKey({ name, table }: StoredClass): string {
  return `${name}\0${table ? nameKey(table) : ''}`;
}

export function placeKey({ table, column }: StoredDocument): string {
  return `${nameKey(table)}\0${column}`;
}

function storedClass(type: EntityType): StoredClass {
  const { name, table, discriminator, discriminatorValue: value } = type;
  const hasRows = discriminator && !type.isAbstract && value !== undefined && value !== null;
  return {
    name,
    strategy: type.mappingStrategy,
    ...(table && { table: qualifiedName(table.name, table.schema) }),
    ...(hasRows && {
      discriminator: { column: discriminator.columnName, value: codecFor(discriminator).encode(value) },
    }),
  };
}

function shapeOf({ isCollection, members }: JsonShape): DocumentShape {
  return {
    ...(isCollection && { isCollection }),
    members: members.map(({ name, jsonName, json }) => ({
      name,
      key: jsonName,
      ...(json && { shape: shapeOf(json) }),
    })),
  };
}

function distinctInOrder<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  const byKey = new Map(items.map((item) => [keyOf(item), item]));
  return [...byKey.keys()].sort().map((key) => byKey.get(key) as T);
}
