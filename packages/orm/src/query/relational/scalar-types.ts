import type { JsonShape, Property, ValueConverter, ValueKind } from '@keelson/model';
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

export function typeOfProperty(property: Stored): ScalarType {
  const { valueType, displayName, converter, json } = property;
  const codec = codecFor(property);
  const { kind, isArray } = valueType;
  return { kind, isArray, castType: codec.castType, codec, subject: displayName, converter, json };
}

/** The type of a value that has no column, such as a part of a JSON document: that of a column that could hold it. */
export function typeWithoutColumn({ displayName, valueType, converter, json }: Omit<Stored, 'storeType'>): ScalarType {
  const storeType = castTypes[valueType.kind] + (valueType.isArray ? '[]' : '');
  return typeOfProperty({ displayName, valueType, converter, json, storeType });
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
