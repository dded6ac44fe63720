import type { SqlObject } from '@keelson/model';
import type { EnumSchema, QualifiedName, SequenceSchema, TableSchema } from '../database-schema';
import { nameKey, qualifiedName } from '../names';

/** Anything in a schema that something else can depend on. */
export type SchemaNode = TableSchema | EnumSchema | SequenceSchema | SqlObject;

export function isSqlObject(node: SchemaNode): node is SqlObject {
  return 'create' in node;
}

export function isTable(node: SchemaNode): node is TableSchema {
  return 'columns' in node;
}

export function isRoutine(node: SchemaNode): boolean {
  return isSqlObject(node) && ['function', 'procedure', 'aggregate'].includes(node.type);
}

export function isView(node: SchemaNode): boolean {
  return isSqlObject(node) && ['view', 'materialized view'].includes(node.type);
}

/** Whether it is a key or a unique index, on which a foreign key or a `group by` may rest. */
export function isUniqueness({ type, create }: SqlObject): boolean {
  if (type === 'index') return /^create\s+unique\b/i.test(create);
  return type === 'constraint' && /\s(?:primary\s+key|unique)\s*(?:\(|nulls\b)/i.test(create);
}

/** Whether it must be there before its table gets rows or foreign keys. */
export function shapesTable({ type }: SqlObject): boolean {
  return ['partition', 'identity', 'persistence', 'not-null name'].includes(type);
}

/** Its name, in the schema that it lives in. */
export function homeOf(node: SchemaNode): QualifiedName {
  const isWithOwner = isSqlObject(node) && node.on !== undefined && node.type !== 'partition';
  return qualifiedName(node.name, isWithOwner ? node.on?.schema : node.schema);
}

/** Tells objects apart as Postgres does. `owner` stands in for the table that it is on. */
export function objectKey(object: SqlObject, owner: QualifiedName | undefined = object.on): string {
  const { type, name, schema } = object;
  if (type === 'comment') return `${type}\0${name}`;
  const place = owner === undefined || type === 'partition' ? `${schema ?? ''}\0` : nameKey(owner);
  return [type, name, place, object.arguments ?? ''].join('\0');
}

/** Such as `trigger audit on boats`. */
export function describeObject(object: Pick<SqlObject, 'type' | 'name' | 'schema' | 'on' | 'arguments'>): string {
  const { type, name, schema, on } = object;
  const dotted = (each: QualifiedName): string =>
    each.schema === undefined ? each.name : `${each.schema}.${each.name}`;
  if (type === 'comment') return `comment on ${name}`;
  const own = `${dotted({ name, schema })}${object.arguments === undefined ? '' : `(${object.arguments})`}`;
  return `${type} ${own}${on ? ` ${type === 'partition' ? 'of' : 'on'} ${dotted(on)}` : ''}`;
}
