import type { SqlObject } from '@keelson/model';
import type {
  CheckSchema,
  EnumSchema,
  ForeignKeySchema,
  IndexSchema,
  SequenceSchema,
  UniqueSchema,
} from '@keelson/schema';
import type { ColumnDefinition } from './operations/operation';
import {
  type Fields,
  flag,
  listOf,
  objectOf,
  oneOf,
  optional,
  optionalText,
  recordOf,
  type Shape,
  text,
  textOrNull,
  wholeNumber,
} from './shape';

// The parts of a schema, as both steps and snapshots spell them.

export const names = listOf(text);
export const row = recordOf(textOrNull);
export const identity = oneOf('byDefault', 'always');
export const nameFields = { name: text, schema: optionalText };
export const keyFields = { name: text, columns: names };
const deferrable: Shape = (value, path) =>
  value === false ? undefined : optional(oneOf('immediate', 'deferred'))(value, path);
export const uniqueFields: Fields<UniqueSchema> = { ...keyFields, nullsNotDistinct: flag, deferrable };
export const checkFields: Fields<CheckSchema> = { name: text, sql: text };
export const enumFields: Fields<EnumSchema> = { ...nameFields, labels: names };

export const sequenceFields: Fields<SequenceSchema> = {
  ...nameFields,
  type: oneOf('smallint', 'integer', 'bigint'),
  start: wholeNumber,
  increment: wholeNumber,
  min: optional(wholeNumber),
  max: optional(wholeNumber),
  cycle: flag,
};

export const columnFields: Fields<ColumnDefinition> = {
  name: text,
  type: text,
  nullable: flag,
  identity: optional(identity),
  defaultSql: optionalText,
  computedSql: optionalText,
  virtual: flag,
  collation: optionalText,
  collationSchema: optionalText,
  comment: optionalText,
};

export const foreignKeyFields: Fields<ForeignKeySchema> = {
  ...keyFields,
  principal: objectOf(nameFields),
  principalColumns: names,
  onDelete: optional(oneOf('cascade', 'restrict', 'set null')),
  onUpdate: optional(oneOf('cascade', 'restrict', 'set null', 'set default', 'no action')),
  deferrable,
};

export const indexFields: Fields<IndexSchema> = {
  name: text,
  columns: listOf(objectOf({ name: text, descending: flag, operatorClass: optionalText })),
  unique: flag,
  nullsNotDistinct: flag,
  include: optional(names),
  filter: optionalText,
  method: optionalText,
};

export const objectFields: Fields<SqlObject> = {
  ...nameFields,
  type: text,
  on: optional(objectOf(nameFields)),
  arguments: optionalText,
  create: text,
  drop: optionalText,
  replace: optionalText,
  dependsOn: optional(names),
  partition: optional(objectOf({ bounds: text, partitionBy: optionalText })),
};
