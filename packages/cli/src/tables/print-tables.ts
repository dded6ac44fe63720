import { type EntityType, type Model, type Property, parseStoreType, type ValueKind } from '@keelson/model';
import { propertyKey, stringLiteral } from '../source';

export const TABLES_HEADER = '// Written by `keelson reflect --tables`. Do not edit.';

/** A column, which the classes of one hierarchy may share. */
interface Column {
  readonly properties: Property[];
  readonly isKey: boolean;
}

/** The module of table types for Kysely's `withTables`. It describes columns, so converters take no part. */
export function printTables(model: Model): { readonly code: string; readonly tableCount: number } {
  const tables = [...columnsByTable(model.entityTypes)].sort(([a], [b]) => (a < b ? -1 : 1));
  const body = tables.flatMap(([table, columns]) => [
    `  ${propertyKey(table)}: {`,
    ...[...columns].map(([name, column]) => `    ${propertyKey(name)}: ${columnType(column, model)};`),
    '  };',
  ]);
  const used = ['Generated', 'GeneratedAlways'].filter((name) => body.some((line) => line.includes(`: ${name}<`)));
  const imports = used.length > 0 ? [`import type { ${used.join(', ')} } from 'keelson/kysely';`] : [];
  return {
    code: [TABLES_HEADER, ...imports, '', 'export type Tables = {', ...body, '};', ''].join('\n'),
    tableCount: tables.length,
  };
}

function columnsByTable(types: readonly EntityType[]): Map<string, Map<string, Column>> {
  const tables = new Map<string, Map<string, Column>>();
  for (const { rowParts, primaryKey } of types) {
    for (const [index, { table, properties }] of rowParts.entries()) {
      const name = table.schema === undefined ? table.name : `${table.schema}.${table.name}`;
      const columns = tables.get(name) ?? new Map<string, Column>();
      tables.set(name, columns);
      // The table of a derived class repeats the key, which only the root's table generates.
      const repeated = index > 0 ? (primaryKey?.properties ?? []) : [];
      for (const property of [...repeated, ...properties]) {
        const column = columns.get(property.columnName) ?? { properties: [], isKey: repeated.includes(property) };
        if (!column.properties.includes(property)) column.properties.push(property);
        columns.set(property.columnName, column);
      }
    }
  }
  return tables;
}

function columnType({ properties, isKey }: Column, model: Model): string {
  const first = properties[0] as Property;
  const values = new Set(properties.flatMap((property) => valueTypes(property, model)));
  if (properties.some((property) => property.isColumnNullable) && !values.has('unknown')) values.add('null');
  const type = [...values].join(' | ');
  if (isKey) return type;
  if (first.isSystemColumn || first.computedColumnSql !== undefined || first.identity === 'always') {
    return `GeneratedAlways<${type}>`;
  }
  return hasDefault(first) ? `Generated<${type}>` : type;
}

/** Values that Keelson makes in the process, such as UUID keys, are not there for Kysely. */
function hasDefault({ identity, defaultValue, defaultValueSql, storeType }: Property): boolean {
  const isSerial = parseStoreType(storeType).spelling.includes('serial');
  return identity !== undefined || defaultValue !== undefined || defaultValueSql !== undefined || isSerial;
}

const TYPES: Record<ValueKind, string> = {
  string: 'string',
  integer: 'number',
  double: 'number',
  numeric: 'string',
  bigint: 'bigint',
  boolean: 'boolean',
  timestamp: 'Date',
  bytes: 'Uint8Array',
  decimal: 'string',
  uuid: 'string',
  dateOnly: 'string',
  json: 'unknown',
};

/** As `db.kysely` reads the column: by its Postgres type, and any type that it does not know as text. */
function valueTypes({ storeType, valueType }: Property, model: Model): string[] {
  const { kind, isArray, name } = parseStoreType(storeType);
  const isBuiltIn = kind !== undefined && name !== 'citext';
  if (isArray && !isBuiltIn) return ['string'];
  // A domain is read as its base type, which the member's own kind is the best guide to.
  const isEnum = model.enums.some((each) => storeType.includes(each.name));
  const read = kind ?? (valueType.isArray || isEnum ? 'string' : valueType.kind);
  const labels = valueType.allowedValues?.map((value) =>
    typeof value === 'string' ? stringLiteral(value) : String(value),
  );
  const elements = labels && TYPES[read] === typeof valueType.allowedValues?.[0] ? labels : [TYPES[read]];
  if (!isArray) return elements;
  return [elements.length > 1 ? `(${elements.join(' | ')})[]` : `${elements[0]}[]`];
}
