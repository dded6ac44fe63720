import type { ValueKind } from '../metadata/value-type';

/** What a Postgres type says about the values in it. */
export interface StoreType {
  /** In lower case, without its modifiers. */
  readonly base: string;
  /** Absent for a type that has no closer match in JavaScript than its text, and for domains. */
  readonly kind: ValueKind | undefined;
  readonly isArray: boolean;
  readonly modifiers: readonly number[];
}

const NAMES: readonly (readonly [ValueKind, string])[] = [
  ['string', 'text,varchar,character varying,char,character,bpchar,citext'],
  ['integer', 'smallint,int2,integer,int,int4,smallserial,serial,oid,xid'],
  ['bigint', 'bigint,int8,bigserial'],
  ['double', 'double precision,float8,real,float4,float'],
  ['decimal', 'numeric,decimal'],
  ['boolean', 'boolean,bool'],
  ['timestamp', 'timestamptz,timestamp with time zone,timestamp,timestamp without time zone'],
  ['dateOnly', 'date'],
  ['uuid', 'uuid'],
  ['bytes', 'bytea'],
  ['json', 'json,jsonb'],
];
const KINDS = new Map(NAMES.flatMap(([kind, names]) => names.split(',').map((name) => [name, kind] as const)));

export function parseStoreType(type: string): StoreType {
  const element = type.replace(/(\s*\[\d*\])+\s*$/, '');
  const modifiers = /\(\s*(\d+)\s*(?:,\s*(-?\d+)\s*)?\)/.exec(element)?.slice(1).filter(Boolean).map(Number) ?? [];
  const base = element
    .replace(/\(.*\)/, ' ')
    .replace(/\s+/g, ' ')
    .trim()
    .toLowerCase();
  return { base, kind: KINDS.get(base), isArray: element !== type, modifiers };
}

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
export function withFacets(type: string, store: StoreType, facets: Facets): string {
  if (store.modifiers.length > 0) return type;
  const suffix = store.isArray ? '[]' : '';
  const { maxLength, precision } = facets;
  if (maxLength !== undefined && hasLength(store)) return `${store.base}(${maxLength})${suffix}`;
  if (precision === undefined) return type;
  if (store.kind === 'decimal') return defaultStoreType('decimal', facets) + suffix;
  return store.kind === 'timestamp' ? store.base.replace(/^\w+/, `$&(${precision})`) + suffix : type;
}

export function hasLength(store: StoreType): boolean {
  return store.kind === 'string' && store.base.includes('char');
}

/** The `typeof` of a kind's values, or its own name where that is `object`. */
export function javaScriptTypeOf(kind: ValueKind): string {
  if (kind === 'decimal' || kind === 'uuid' || kind === 'dateOnly') return 'string';
  return kind === 'integer' || kind === 'double' || kind === 'numeric' ? 'number' : kind;
}
