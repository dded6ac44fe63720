import {
  describeObject,
  isSqlObject,
  isTable,
  isView,
  nameKey,
  ObjectGraph,
  type QualifiedName,
  type SchemaNode,
  objectKey as sqlObjectKey,
  type TableSchema,
} from '@keelson/schema';
import { displayName } from '../operations/operation';
import { enumOf } from '../sql/declared-types';
import { namesIn } from '../sql/sql-text';
import { meaningKey, mergedReferences, referenceKey } from './meanings';
import { classKey, placeKey, type StoredModel } from './stored-model';

/** The smallest part of a model that a branch can change without touching another. */
export interface Fact {
  /** For messages. */
  readonly subject: string;
  /** The list that it belongs to, in the model or in `table`. */
  readonly list: string;
  readonly table?: string;
  readonly value: unknown;
  /** The keys of the facts that it rests on. */
  readonly needs: readonly string[];
}

export type Facts = Map<string, Fact>;

const objectKey = (name: QualifiedName): string => `object\0${nameKey(name)}`;
const columnKey = (table: QualifiedName, name: string): string => `column\0${nameKey(table)}\0${name}`;

/** A model, taken apart. Things that may not share a name in Postgres share a key. */
export function factsOf(model: StoredModel): Facts {
  const facts: Facts = new Map();
  const add = (key: string, list: string, subject: string, value: unknown, needs: string[] = []): void => {
    facts.set(key, { subject, list, value, needs });
  };
  const { extensions, enums, sequences, tables } = model.schema;
  for (const name of extensions) add(`extension\0${name}`, 'extensions', `extension ${name}`, name);
  for (const type of enums) add(objectKey(type), 'enums', `enum ${displayName(type)}`, type);
  for (const each of sequences) add(objectKey(each), 'sequences', `sequence ${displayName(each)}`, each);
  for (const table of tables) {
    const { name, schema, comment, partitionBy } = table;
    add(objectKey(table), 'tables', `table ${displayName(table)}`, {
      name,
      schema,
      entity: table.entity,
      comment,
      partitionBy,
    });
    addPartsOf(table, model, facts);
  }
  for (const entry of Object.entries(model.schema.extensionSchemas ?? {})) {
    add(`extension schema\0${entry[0]}`, 'extensionSchemas', `extension ${entry[0]}`, entry, [
      `extension\0${entry[0]}`,
    ]);
  }
  addObjectsOf(model, facts);
  for (const each of model.classes) {
    const { table, discriminator } = each;
    const needs = table ? [discriminator ? columnKey(table, discriminator.column) : objectKey(table)] : [];
    add(`class\0${classKey(each)}`, 'classes', `class ${each.name}`, each, needs);
  }
  for (const each of model.documents) {
    const subject = `the JSON in ${displayName(each.table)}.${each.column}`;
    add(`document\0${placeKey(each)}`, 'documents', subject, each, [columnKey(each.table, each.column)]);
  }
  for (const each of model.meanings ?? []) {
    const subject = `the values in ${[displayName(each.table), each.column, ...(each.path ?? [])].join('.')}`;
    add(`meaning\0${meaningKey(each)}`, 'meanings', subject, each, [columnKey(each.table, each.column)]);
  }
  for (const each of model.references ?? []) {
    // One fact for each class, so that two branches can each add a subclass.
    for (const name of each.classes) {
      const subject = `the reference in ${displayName(each.table)}.${each.columns.join(', ')}`;
      add(`reference\0${referenceKey(each)}\0\0${name}`, 'references', subject, { ...each, classes: [name] });
    }
  }
  if (model.historyTable) add('history', 'historyTable', 'the history table', model.historyTable);
  for (const each of model.excluded) add(`excluded\0${nameKey(each)}`, 'excluded', `table ${displayName(each)}`, each);
  return facts;
}

/** An object rests on the tables and objects that its SQL names, and on those of their columns that it names. */
function addObjectsOf({ schema }: StoredModel, facts: Facts): void {
  if (schema.objects === undefined) return;
  const graph = new ObjectGraph(schema);
  const keyOf = (node: SchemaNode): string =>
    !isSqlObject(node) || isView(node) || node.partition ? objectKey(node) : `sql\0${sqlObjectKey(node)}`;
  for (const object of schema.objects) {
    const names = new Set(namesIn(object.create));
    const needs = [...graph.needsOf(object).keys()].flatMap((node) => [
      keyOf(node),
      ...(isTable(node) ? node.columns : []).flatMap(({ name }) => (names.has(name) ? columnKey(node, name) : [])),
    ]);
    facts.set(keyOf(object), { subject: describeObject(object), list: 'objects', value: object, needs });
  }
}

function addPartsOf(table: TableSchema, { schema }: StoredModel, facts: Facts): void {
  const own = objectKey(table);
  const add = (key: string, list: string, subject: string, value: unknown, needs: string[]): void => {
    const fact = { subject: `${subject} of ${displayName(table)}`, list, table: own, value, needs: [own, ...needs] };
    facts.set(key, fact);
  };
  const columns = (names: readonly string[]): string[] => names.map((name) => columnKey(table, name));
  const constraint = (name: string): string => `constraint\0${nameKey(table)}\0${name}`;
  const indexKey = (name: string): string => objectKey({ name, schema: table.schema });

  for (const column of table.columns) {
    const used = schema.sequences.filter(({ name }) => column.defaultSql?.includes(name));
    const needs = [...used, enumOf(column.type, schema.enums) ?? []].flat().map(objectKey);
    needs.push(...columns(namesIn(column.computedSql)));
    add(columnKey(table, column.name), 'columns', `column ${column.name}`, column, needs);
  }
  const { primaryKey } = table;
  if (primaryKey) add(`key\0${own}`, 'primaryKey', 'the primary key', primaryKey, columns(primaryKey.columns));
  for (const key of table.uniqueConstraints) {
    add(indexKey(key.name), 'uniqueConstraints', `key ${key.name}`, key, columns(key.columns));
  }
  for (const key of table.foreignKeys) {
    const principal = schema.tables.find((each) => nameKey(each) === nameKey(key.principal));
    add(constraint(key.name), 'foreignKeys', `foreign key ${key.name}`, key, [
      ...columns(key.columns),
      ...key.principalColumns.map((name) => columnKey(key.principal, name)),
      `key\0${objectKey(key.principal)}`,
      ...(principal?.uniqueConstraints ?? [])
        .filter((each) => each.columns.every((name) => key.principalColumns.includes(name)))
        .map(({ name }) => objectKey({ name, schema: key.principal.schema })),
    ]);
  }
  for (const check of table.checks) {
    add(constraint(check.name), 'checks', `check ${check.name}`, check, columns(namesIn(check.sql)));
  }
  for (const index of table.indexes) {
    const used = [...index.columns.map(({ name }) => name), ...(index.include ?? []), ...namesIn(index.filter)];
    add(indexKey(index.name), 'indexes', `index ${index.name}`, index, columns(used));
  }
  const rowKey = (of: QualifiedName, values: unknown[]): string => `row\0${nameKey(of)}\0${JSON.stringify(values)}`;
  for (const row of table.rows) {
    const key = primaryKey?.columns.map((name) => row[name]) ?? Object.values(row);
    add(rowKey(table, key), 'rows', `seed row ${key.join(', ')}`, row, [
      ...columns(table.columns.map(({ name }) => name)),
      ...table.foreignKeys.map((each) =>
        rowKey(
          each.principal,
          each.columns.map((name) => row[name]),
        ),
      ),
    ]);
  }
}

/** Puts a model together again. */
export function modelOf(facts: Facts): StoredModel {
  const lists = new Map<string, unknown[]>();
  const listOf = <T>(name: string, table = ''): T[] => {
    const key = `${table}\0${name}`;
    return (lists.get(key) ?? lists.set(key, []).get(key)) as T[];
  };
  for (const { list, table, value } of facts.values()) listOf(list, table).push(value);
  const tables = listOf<TableSchema>('tables').map((table): TableSchema => {
    const own = objectKey(table);
    return {
      ...table,
      columns: listOf('columns', own),
      primaryKey: listOf<TableSchema['primaryKey']>('primaryKey', own)[0],
      uniqueConstraints: listOf('uniqueConstraints', own),
      foreignKeys: listOf('foreignKeys', own),
      checks: listOf('checks', own),
      indexes: listOf('indexes', own),
      rows: listOf('rows', own),
    };
  });
  return {
    schema: {
      extensions: listOf('extensions'),
      enums: listOf('enums'),
      sequences: listOf('sequences'),
      tables,
      ...(listOf('extensionSchemas').length > 0 && {
        extensionSchemas: Object.fromEntries(listOf<[string, string]>('extensionSchemas')),
      }),
      ...(listOf('objects').length > 0 && { objects: listOf('objects') }),
    },
    classes: listOf('classes'),
    documents: listOf('documents'),
    meanings: listOf('meanings'),
    references: mergedReferences(listOf('references')),
    historyTable: listOf<QualifiedName>('historyTable')[0],
    excluded: listOf('excluded'),
  };
}
