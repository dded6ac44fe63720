import type { Property } from '@keelson/model';
import { ConfigurationError } from '@keelson/postgres';
import type { BodyShape, BodyShapes, Field, LinkField, NestedField, ValueField } from '../bodies/body-shape';
import { type JsonSchema, valueSchemaOf } from './value-schema';

interface Wanted {
  readonly target: string;
  readonly purpose: 'create' | 'update';
  /** The output lacks what is ignored, and has each link as an object. */
  readonly side: 'input' | 'output';
}

const DIALECTS = new Map([
  ['draft-2020-12', { $schema: 'https://json-schema.org/draft/2020-12/schema' }],
  ['draft-07', { $schema: 'http://json-schema.org/draft-07/schema#' }],
  ['openapi-3.0', {}],
]);

/** The JSON Schema of a body. */
export function jsonSchemaOf(shapes: BodyShapes, wanted: Wanted): JsonSchema {
  const dialect = DIALECTS.get(wanted.target);
  if (dialect) return { ...dialect, ...anyShape(shapes, wanted.purpose === 'create', wanted) };
  throw new ConfigurationError(`The target of a JSON Schema must be one of ${[...DIALECTS.keys()].join(', ')}.`);
}

function anyShape(shapes: BodyShapes, isNew: boolean, wanted: Wanted): JsonSchema {
  const [declared] = shapes;
  const tellsClass = [...declared.fields.values()].some((field) => field.kind === 'value' && field.role === 'class');
  const possible = isNew && !tellsClass ? [declared] : shapes.filter(({ type }) => !type?.isAbstract);
  const schemas = possible.map((shape) => objectSchema(shape, isNew, shape !== declared, wanted));
  return schemas.length === 1 ? (schemas[0] as JsonSchema) : { anyOf: schemas };
}

function objectSchema(shape: BodyShape, isNew: boolean, isDerived: boolean, wanted: Wanted): JsonSchema {
  const properties: Record<string, JsonSchema> = {};
  const required: string[] = [];
  const either: JsonSchema[] = [];
  for (const [name, field] of shape.fields) {
    if (field.member.isHidden) continue;
    if (field.kind === 'ignored' || isDropped(field, wanted)) {
      if (wanted.side === 'input') properties[name] = { readOnly: true };
      continue;
    }
    properties[name] = field.kind === 'value' ? valueSchema(shape, field, wanted) : related(field, isNew, wanted);
    if (!isNew || !(field.isNeeded || (field.kind === 'value' && field.role === 'class' && isDerived))) continue;
    const link = [...shape.fields.values()].find((other) => standsFor(other, field));
    if (link) either.push({ anyOf: [{ required: [name] }, { required: [link.member.name] }] });
    else required.push(name);
  }
  return {
    type: 'object',
    title: shape.name,
    properties,
    ...(required.length > 0 && { required }),
    ...(either.length > 0 && { allOf: either }),
    additionalProperties: false,
  };
}

function isDropped(field: Field, { purpose }: Wanted): boolean {
  return purpose === 'create' && field.kind === 'value' && (field.role === 'generatedKey' || field.role === 'parent');
}

function standsFor(link: Field, { member }: Field): boolean {
  return link.kind === 'link' && !link.isCollection && link.member.foreignKey.properties.includes(member as Property);
}

function valueSchema({ type }: BodyShape, { member, role }: ValueField, wanted: Wanted): JsonSchema {
  const schema = valueSchemaOf(member);
  if (wanted.target === 'openapi-3.0' && schema.contentEncoding) {
    delete schema.contentEncoding;
    schema.format = 'byte';
  }
  const value = type?.discriminatorValue;
  if (role === 'class') return { ...schema, enum: [typeof value === 'bigint' ? String(value) : value] };
  if (!member.isRequired) return orNull(schema, wanted);
  return schema.type === undefined ? { ...schema, not: { enum: [null] } } : schema;
}

function related(field: NestedField | LinkField, isParentNew: boolean, wanted: Wanted): JsonSchema {
  const one = field.kind === 'link' ? linkSchema(field, wanted) : nestedSchema(field, isParentNew, wanted);
  return field.isCollection ? { type: 'array', items: one } : field.isRequired ? one : orNull(one, wanted);
}

/** In an update, an item with a key is stored and may be partial. One without is new. */
function nestedSchema({ shapes, isCollection }: NestedField, isParentNew: boolean, wanted: Wanted): JsonSchema {
  const key = shapes[0].key.map(({ name }) => name);
  if (isParentNew || !isCollection || key.length === 0) return anyShape(shapes, isParentNew || isCollection, wanted);
  return { anyOf: [{ ...anyShape(shapes, false, wanted), required: key }, anyShape(shapes, true, wanted)] };
}

function linkSchema({ key }: LinkField, { side }: Wanted): JsonSchema {
  const properties = Object.fromEntries(key.map((part) => [part.name, valueSchemaOf(part)]));
  const object = { type: 'object', properties, required: Object.keys(properties) };
  return key.length === 1 && side === 'input' ? { anyOf: [object, ...Object.values(properties)] } : object;
}

function orNull(schema: JsonSchema, wanted: Wanted): JsonSchema {
  const { type, anyOf, enum: values } = schema;
  if (Array.isArray(anyOf)) return { ...schema, anyOf: [orNull(anyOf[0], wanted), ...anyOf.slice(1)] };
  if (type === undefined) return schema;
  const nullable = wanted.target === 'openapi-3.0' ? { nullable: true } : { type: [type, 'null'] };
  return { ...schema, ...nullable, ...(Array.isArray(values) && { enum: [...values, null] }) };
}
