import {
  checkFields,
  columnFields,
  enumFields,
  foreignKeyFields,
  identity,
  indexFields,
  keyFields,
  nameFields,
  names,
  row,
  sequenceFields,
  uniqueFields,
} from '../schema-shapes';
import {
  count,
  type Fields,
  flag,
  listOf,
  objectOf,
  optional,
  optionalText,
  recordOf,
  type Shape,
  text,
  textOrNull,
} from '../shape';
import type { OperationKind, Steps } from './operation';

const onTable = { table: text, schema: optionalText };
const inTable = { ...onTable, name: text };
const rename = { ...nameFields, to: text };
const move = { ...nameFields, toSchema: optionalText };
const object = { ...nameFields, type: text, on: optionalText, arguments: optionalText, sql: text };
const partition = { ...nameFields, of: objectOf(nameFields) };
const fill = { fill: optionalText, fillSql: optionalText };

/** An empty filter would match every row. */
const filter: Shape = (value, path) =>
  row(value, path) ?? (Object.keys(value as object).length === 0 ? `${path} must name a column.` : undefined);

/** The settings of each step. */
export const STEP_FIELDS: { readonly [Kind in OperationKind]: Fields<Steps[Kind]> } = {
  ensureSchema: { name: text },
  ensureExtension: nameFields,
  dropExtension: { name: text },
  createEnum: enumFields,
  dropEnum: nameFields,
  renameEnum: rename,
  moveEnum: move,
  addEnumLabel: { ...nameFields, label: text, before: optionalText },
  renameEnumLabel: { ...rename, label: text },
  createSequence: sequenceFields,
  alterSequence: sequenceFields,
  dropSequence: nameFields,
  renameSequence: rename,
  moveSequence: move,
  catchUpSequence: { ...inTable, defaultSql: optionalText },
  createTable: {
    ...nameFields,
    comment: optionalText,
    columns: listOf(objectOf(columnFields)),
    primaryKey: optional(objectOf(keyFields)),
    partitionBy: optionalText,
    uniqueConstraints: optional(listOf(objectOf(uniqueFields))),
    checks: optional(listOf(objectOf(checkFields))),
  },
  dropTable: nameFields,
  renameTable: rename,
  moveTable: move,
  setComment: { ...onTable, column: optionalText, comment: textOrNull },
  addColumn: { ...onTable, ...columnFields, ...fill },
  dropColumn: { ...inTable, computed: flag },
  renameColumn: { ...inTable, to: text },
  alterColumnType: {
    ...inTable,
    from: text,
    to: text,
    collation: optionalText,
    collationSchema: optionalText,
    using: optionalText,
  },
  setNotNull: { ...inTable, ...fill },
  fillColumn: { ...inTable, ...fill, batchSize: optional(count) },
  dropNotNull: inTable,
  setDefault: { ...inTable, sql: text },
  dropDefault: inTable,
  addIdentity: { ...inTable, identity },
  alterIdentity: { ...inTable, identity },
  dropIdentity: inTable,
  dropExpression: inTable,
  addPrimaryKey: { ...onTable, ...keyFields, usingIndex: optionalText },
  addUniqueConstraint: { ...onTable, ...uniqueFields, usingIndex: optionalText },
  addForeignKey: { ...onTable, ...foreignKeyFields, notValid: flag },
  addCheck: { ...onTable, ...checkFields, notValid: flag },
  validateConstraint: inTable,
  dropConstraint: inTable,
  renameConstraint: { ...inTable, to: text },
  createIndex: { ...onTable, ...indexFields, concurrently: flag },
  dropIndex: { ...nameFields, concurrently: flag, replacedBy: optionalText },
  renameIndex: rename,
  insertRows: { ...onTable, rows: listOf(row) },
  updateRows: { ...onTable, where: filter, values: row, defaults: optional(names) },
  deleteRows: { ...onTable, keys: listOf(filter) },
  replaceValues: {
    ...inTable,
    values: recordOf(text),
    array: flag,
    path: optional(listOf(textOrNull)),
    checkUses: flag,
    refuse: optional(names),
  },
  renameJsonKeys: { ...inTable, path: optional(listOf(textOrNull)), keys: recordOf(text) },
  createObject: { ...object, remade: flag, checkBody: flag, concurrently: flag },
  alterObject: { ...object, checkBody: flag },
  dropObject: { ...object, remade: flag },
  addPartition: { ...partition, bounds: text, sql: text },
  detachPartition: { ...partition, dropIfEmpty: flag, moved: flag },
  sql: { sql: text, transaction: flag },
};
