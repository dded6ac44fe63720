import type { CheckSchema, EnumSchema, ForeignKeySchema, IndexSchema, SequenceSchema } from '@keelson/schema';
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
  collation: optionalText,
  comment: optionalText,
};

export const foreignKeyFields: Fields<ForeignKeySchema> = {
  ...keyFields,
  principal: objectOf(nameFields),
  principalColumns: names,
  onDelete: optional(oneOf('cascade', 'restrict', 'set null')),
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
