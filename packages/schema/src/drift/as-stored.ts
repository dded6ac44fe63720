import type { DatabaseSchema, KeySchema, QualifiedName, TableSchema } from '../database-schema';
import { qualifiedName } from '../names';

const MAX_NAME_BYTES = 63;

/** Postgres cuts a name after the last whole character that fits in 63 bytes. */
export function clip(name: string): string {
  return name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(MAX_NAME_BYTES)).read);
}

/** The name as `readCatalogue` would give it back. */
export function storedName({ name, schema }: QualifiedName, defaultSchema: string | undefined): QualifiedName {
  return qualifiedName(clip(name), schema === undefined || clip(schema) === defaultSchema ? undefined : clip(schema));
}

/** The schema with every name as `readCatalogue` would give it back. */
export function withStoredNames(schema: DatabaseSchema, defaultSchema: string | undefined): DatabaseSchema {
  const qualified = <T extends QualifiedName>(object: T): T => ({
    ...object,
    schema: undefined,
    ...storedName(object, defaultSchema),
  });
  const named = <T extends { readonly name: string }>(object: T): T => ({ ...object, name: clip(object.name) });
  const key = <T extends KeySchema>(object: T): T => ({ ...named(object), columns: object.columns.map(clip) });

  const table = (each: TableSchema): TableSchema => ({
    ...qualified(each),
    columns: each.columns.map(named),
    primaryKey: each.primaryKey && key(each.primaryKey),
    uniqueConstraints: each.uniqueConstraints.map(key),
    foreignKeys: each.foreignKeys.map((foreignKey) => ({
      ...key(foreignKey),
      principal: qualified(foreignKey.principal),
      principalColumns: foreignKey.principalColumns.map(clip),
    })),
    checks: each.checks.map(named),
    indexes: each.indexes.map((index) => ({
      ...named(index),
      columns: index.columns.map(named),
      include: index.include?.map(clip),
    })),
  });

  return {
    extensions: schema.extensions,
    enums: schema.enums.map(qualified),
    sequences: schema.sequences.map(qualified),
    tables: schema.tables.map(table),
  };
}
