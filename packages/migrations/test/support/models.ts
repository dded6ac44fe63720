import type { ColumnSchema, DatabaseSchema, ForeignKeySchema, TableSchema } from '@keelson/schema';
import { EMPTY_MODEL, type StoredModel } from '../../src';

export function column(name: string, type = 'text', settings: Partial<ColumnSchema> = {}): ColumnSchema {
  return { name, member: name, type, ...settings };
}

/** A table with an integer key called `id`, whose class is named after it. */
export function table(name: string, columns: ColumnSchema[] = [], settings: Partial<TableSchema> = {}): TableSchema {
  return {
    name,
    entity: name,
    columns: columns.some((each) => each.name === 'id') ? columns : [column('id', 'integer'), ...columns],
    primaryKey: { name: `PK_${name}`, columns: ['id'] },
    uniqueConstraints: [],
    foreignKeys: [],
    checks: [],
    indexes: [],
    rows: [],
    ...settings,
  };
}

export function reference(from: string, principal: string, onDelete?: ForeignKeySchema['onDelete']): ForeignKeySchema {
  return { name: `FK_${from}`, columns: [from], principal: { name: principal }, principalColumns: ['id'], onDelete };
}

export function model(
  tables: TableSchema[],
  {
    classes = [],
    documents = [],
    excluded = [],
    ...schema
  }: Partial<DatabaseSchema & Omit<StoredModel, 'schema'>> = {},
): StoredModel {
  return { schema: { ...EMPTY_MODEL.schema, tables, ...schema }, classes, documents, excluded };
}
