import { sql } from 'kysely';
import { computedType, isLoose, isNumber, isTextColumn, storeNameOf } from './scalar-types';
import { cast, type Sql } from './sql';
import { type ScalarValue, scalar } from './values';

// What JavaScript reads is Postgres's text for a value, taken as the declared type. Where the SQL type is another,
// such as `real`, `inet`, a domain, or whatever a fragment gives, these make Postgres compute with that same value.

export function asText({ sql: value, type }: ScalarValue): Sql {
  // A cast adds the mask that an address is read without.
  if (type.fragment === 'address' || storeNameOf(type) === 'inet') {
    return sql`case when ${value} is not null then concat(${value}) end`;
  }
  return isTextColumn(type) && !type.fragment ? value : cast(value, 'text');
}

/** As a `timestamptz`. A column without a zone holds UTC, where Postgres would take the session's zone. */
export function asInstant({ sql: value, type }: ScalarValue): Sql {
  if (isLoose(type)) return sql`to_timestamp(extract(epoch from ${value}))`;
  return storeNameOf(type) === 'timestamptz' ? value : sql`(${value}::timestamp at time zone 'UTC')`;
}

export function isZoneless({ type }: ScalarValue): boolean {
  return type.kind === 'timestamp' && !type.isArray && storeNameOf(type) === 'timestamp';
}

/** The value in the usual SQL type of its kind. A whole number that may be anything is held in a `numeric`. */
export function asDeclared(value: ScalarValue): ScalarValue {
  const { type } = value;
  if (type.isArray || type.converter) return value;
  const usual = computedType(type.kind, type.subject, type.json);
  const as = (converted: Sql, castType = usual.castType): ScalarValue => ({
    ...scalar(converted, { ...usual, castType }, value.isNullable),
    isOptionalMember: value.isOptionalMember,
  });
  if (type.kind === 'timestamp') return asInstant(value) === value.sql ? value : as(asInstant(value));
  if (type.kind === 'string') return asText(value) === value.sql ? value : as(asText(value));
  if (!isNumber(type)) return type.fragment ? as(cast(value.sql, usual.castType)) : value;
  if (!isLoose(type) && storeNameOf(type) !== 'float4') return value;
  const castType = type.kind === 'double' ? usual.castType : 'numeric';
  return as(cast(cast(value.sql, 'text'), castType), castType);
}
