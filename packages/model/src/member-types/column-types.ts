import type { ValueKind } from '../metadata/value-type';
import { hasArrayKeyword, type StoreType } from './store-type';

/** The limits that a member's settings put on its type. */
export interface Facets {
  readonly maxLength: number | undefined;
  readonly precision: number | undefined;
  readonly scale: number | undefined;
}

const PLAIN_TYPES = {
  integer: 'integer',
  double: 'double precision',
  bigint: 'bigint',
  boolean: 'boolean',
  bytes: 'bytea',
  uuid: 'uuid',
  dateOnly: 'date',
  json: 'jsonb',
} as const;

export function defaultStoreType(kind: ValueKind, { maxLength, precision, scale }: Facets): string {
  switch (kind) {
    case 'string':
      // Postgres allows no longer varchar.
      return maxLength === undefined || maxLength > 10_485_760 ? 'text' : `character varying(${maxLength})`;
    case 'decimal':
    case 'numeric':
      return precision === undefined ? 'numeric' : `numeric(${precision}${scale === undefined ? '' : `,${scale}`})`;
    case 'timestamp':
      return `timestamp${precision === undefined ? '' : `(${precision})`} with time zone`;
    default:
      return PLAIN_TYPES[kind];
  }
}

/** A type that the user wrote, with the length or precision of the member where the type gives none. */
export function withFacets(store: StoreType, facets: Facets): string {
  const type = store.sql;
  // `varchar array` stays as written, since a length would change the columns that exist.
  if (store.modifiers.length > 0 || hasArrayKeyword(store)) return type;
  const suffix = store.isArray ? '[]' : '';
  const { maxLength, precision } = facets;
  if (maxLength !== undefined && hasLength(store)) return `${store.spelling}(${maxLength})${suffix}`;
  if (precision === undefined) return type;
  if (store.kind === 'decimal') return defaultStoreType('decimal', facets) + suffix;
  return store.kind === 'timestamp' ? store.spelling.replace(/^\w+/, `$&(${precision})`) + suffix : type;
}

export function hasLength(store: StoreType): boolean {
  return store.kind === 'string' && store.spelling.includes('char');
}

/** The `typeof` of a kind's values, or its own name where that is `object`. */
export function javaScriptTypeOf(kind: ValueKind): string {
  if (kind === 'decimal' || kind === 'uuid' || kind === 'dateOnly') return 'string';
  return kind === 'integer' || kind === 'double' || kind === 'numeric' ? 'number' : kind;
}
