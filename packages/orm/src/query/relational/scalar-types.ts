import { type JsonShape, type Property, parseStoreType, type ValueConverter, type ValueKind } from '@keelson/model';
import { type Codec, codecFor } from '@keelson/postgres';

/** How a single value is written to, and read from, Postgres. */
export interface ScalarType {
  readonly kind: ValueKind;
  readonly isArray: boolean;
  readonly castType: string;
  readonly codec: Codec;
  /** What messages call the value. */
  readonly subject: string;
  readonly converter: ValueConverter | undefined;
  readonly json: JsonShape | undefined;
  /** A type that the user defined, which may be a domain with limits and checks of its own. */
  readonly isCustom: boolean;
  /** Its values pick out rows evenly, so one plan suits them all. */
  readonly isKey?: boolean;
  /** The SQL of a computed column. */
  readonly computedSql?: string | undefined;
  /** Set for the user's SQL, whose type is only declared. An `address` may be an `inet`. */
  readonly fragment?: 'plain' | 'address' | undefined;
}

/** Whole numbers are worked out as `bigint`, so that a sum of two `integer`s does not overflow. */
const castTypes: Record<ValueKind, string> = {
  string: 'text',
  integer: 'bigint',
  double: 'double precision',
  numeric: 'numeric',
  bigint: 'bigint',
  boolean: 'boolean',
  timestamp: 'timestamp with time zone',
  bytes: 'bytea',
  decimal: 'numeric',
  uuid: 'uuid',
  dateOnly: 'date',
  json: 'jsonb',
};

type Stored = Pick<Property, 'displayName' | 'valueType' | 'converter' | 'json' | 'storeType'>;

const otherKnownTypes = new Set(
  'time timetz interval bit varbit money inet cidr macaddr xml point tsvector vector halfvec'.split(' '),
);

function isCustom({ storeType, valueType }: Stored): boolean {
  const { name, kind, family } = parseStoreType(storeType);
  const isEnum = valueType.allowedValues !== undefined && valueType.kind === 'string';
  return kind === undefined && family === 'other' && !otherKnownTypes.has(name) && !isEnum;
}

function isKey(property: Property): boolean {
  const { keys, indexes } = property.declaringType;
  return (
    keys.some((key) => key.properties.at(-1) === property) ||
    indexes.some(({ isUnique, filter, properties }) => isUnique && !filter && properties.every((p) => p === property))
  );
}

const propertyTypes = new WeakMap<Property, ScalarType>();

export function typeOfProperty(property: Property): ScalarType {
  const type = propertyTypes.get(property) ?? {
    ...storedType(property),
    isKey: isKey(property),
    computedSql: property.computedColumnSql,
  };
  propertyTypes.set(property, type);
  return type;
}

function storedType(property: Stored): ScalarType {
  const { valueType, displayName, converter, json } = property;
  const codec = codecFor(property);
  const { kind, isArray } = valueType;
  return {
    kind,
    isArray,
    castType: codec.castType,
    codec,
    subject: displayName,
    converter,
    json,
    isCustom: isCustom(property),
  };
}

/** The type of a value that has no column, such as a part of a JSON document: that of a column that could hold it. */
export function typeWithoutColumn({ displayName, valueType, converter, json }: Omit<Stored, 'storeType'>): ScalarType {
  const storeType = castTypes[valueType.kind] + (valueType.isArray ? '[]' : '');
  return storedType({ displayName, valueType, converter, json, storeType });
}

export function computedType(kind: ValueKind, displayName: string, json?: JsonShape): ScalarType {
  return typeWithoutColumn({ displayName, valueType: { kind, isArray: false }, converter: undefined, json });
}

const numberKinds: readonly ValueKind[] = ['integer', 'double', 'numeric', 'bigint', 'decimal'];

/** Whether Postgres's arithmetic on the stored value means the same as arithmetic on the member. */
export function isNumber(type: ScalarType): boolean {
  return numberKinds.includes(type.kind) && !type.isArray && !type.converter;
}

export function isWhole(type: ScalarType): boolean {
  return isNumber(type) && /^(smallint|integer|bigint|int[248]?)$/.test(type.castType);
}

/** Enums and other types that only read as text need a cast before text operators. */
export function isTextColumn(type: ScalarType): boolean {
  return /^(text|varchar|character varying|citext)$/.test(type.castType);
}

/** The catalogue's name for the type, such as `float4` or `timestamptz`. */
export function storeNameOf(type: ScalarType): string {
  return parseStoreType(type.castType).name;
}

/** Whether only Postgres knows which built-in type the value has. */
export function isLoose(type: ScalarType): boolean {
  return type.isCustom || type.fragment !== undefined;
}

export function readsAsText(type: ScalarType): boolean {
  return ['string', 'uuid', 'dateOnly', 'decimal'].includes(type.kind) && !type.isArray;
}
