import type { ValueKind } from '../metadata/value-type';

/** Types whose values Postgres converts alike. */
export type TypeFamily = 'text' | 'integer' | 'numeric' | 'float' | 'boolean' | 'moment' | 'json' | 'bytes' | 'other';

/** A column's type, taken apart. All but `sql` and `isArray` describe the element of an array. */
export interface StoreType {
  /** As it was written. */
  readonly sql: string;
  /** As it was written, without `[]` or `array`. */
  readonly element: string;
  /** As it was written, in lower case and without modifiers. */
  readonly spelling: string;
  /** The catalogue's name for a built-in type, such as `int4` or `timestamptz`. For other types, their spelling. */
  readonly name: string;
  /** One SQL spelling for each type, which sets no length or precision. */
  readonly base: string;
  /** The user's spelling as SQL, such that a cast to it cuts nothing. */
  readonly castType: string;
  /** The numbers in brackets: a length, or a precision and a scale. */
  readonly modifiers: readonly number[];
  /** The most characters that it holds. A bare `character` holds one. */
  readonly length: number | undefined;
  readonly family: TypeFamily;
  /** Absent for a type that has no closer match in JavaScript than its text, and for domains. */
  readonly kind: ValueKind | undefined;
  readonly isArray: boolean;
}

type BuiltIn = readonly [
  name: string,
  base: string,
  family: TypeFamily,
  kind: ValueKind | undefined,
  ...others: string[],
];

const BUILT_INS: readonly BuiltIn[] = [
  ['text', 'text', 'text', 'string'],
  ['varchar', 'varchar', 'text', 'string', 'character varying', 'char varying'],
  ['bpchar', 'bpchar', 'text', 'string', 'character', 'char'],
  ['citext', 'citext', 'text', 'string'],
  ['int2', 'smallint', 'integer', 'integer', 'smallserial', 'serial2'],
  ['int4', 'integer', 'integer', 'integer', 'int', 'serial', 'serial4'],
  ['int8', 'bigint', 'integer', 'bigint', 'bigserial', 'serial8'],
  ['oid', 'oid', 'other', 'integer'],
  ['xid', 'xid', 'other', 'integer'],
  ['numeric', 'numeric', 'numeric', 'decimal', 'decimal', 'dec'],
  ['float4', 'real', 'float', 'double'],
  ['float8', 'double precision', 'float', 'double', 'float'],
  ['bool', 'boolean', 'boolean', 'boolean'],
  ['date', 'date', 'moment', 'dateOnly'],
  ['timestamp', 'timestamp', 'moment', 'timestamp', 'timestamp without time zone'],
  ['timestamptz', 'timestamptz', 'moment', 'timestamp', 'timestamp with time zone'],
  ['time', 'time', 'other', undefined, 'time without time zone'],
  ['timetz', 'timetz', 'other', undefined, 'time with time zone'],
  ['interval', 'interval', 'other', undefined],
  ['uuid', 'uuid', 'other', 'uuid'],
  ['json', 'json', 'json', 'json'],
  ['jsonb', 'jsonb', 'json', 'json'],
  ['bytea', 'bytea', 'bytes', 'bytes'],
  ['bit', 'varbit', 'other', undefined],
  ['varbit', 'varbit', 'other', undefined, 'bit varying'],
];

const BY_SPELLING = new Map(
  BUILT_INS.flatMap((row) => [row[0], row[1], ...row.slice(4)].map((spelling) => [spelling, row] as const)),
);

// These say nothing of a member's type. If they began to, its length or precision would change an existing column.
const SPELLINGS_WITHOUT_KIND = new Set(['dec', 'char varying', 'serial2', 'serial4', 'serial8']);

const ARRAY_SUFFIX = /(?:\s*\[\s*\d*\s*\])+$|(?<=[\s)"])array(?:\s*\[\s*\d+\s*\])?$/i;

/** Reads a type as it is written in DDL. */
export function parseStoreType(sql: string): StoreType {
  const element = sql.trim().replace(ARRAY_SUFFIX, '').trimEnd();
  const isArray = element !== sql.trim();
  const isQuoted = element.includes('"');
  const written = isQuoted
    ? element
    : element
        .replace(/\([^)]*\)/, ' ')
        .replace(/\s+/g, ' ')
        .trim();
  const spelling = isQuoted ? element : written.toLowerCase();
  const modifiers = isQuoted ? [] : modifiersOf(element);

  const isReal = spelling === 'float' && (modifiers[0] ?? 53) <= 24;
  const builtIn = BY_SPELLING.get(isReal ? 'real' : spelling.replace(/^interval .*/, 'interval'));
  const [name, base, family, kind] = builtIn ?? [spelling, spelling, 'other', undefined];
  const isShorthand = name === 'bpchar' || spelling === 'float' || (!!builtIn && spelling.includes('serial'));
  const impliedLength = name === 'bpchar' && spelling !== name ? 1 : undefined;
  return {
    sql,
    element,
    spelling,
    name,
    base,
    // Without a length, `character` and `bit` mean a length of 1, and a cast to them would cut values.
    castType: name === 'bit' ? base : isShorthand ? name : written,
    modifiers,
    length: name === 'varchar' || name === 'bpchar' ? (modifiers[0] ?? impliedLength) : undefined,
    family,
    kind: SPELLINGS_WITHOUT_KIND.has(spelling) ? undefined : kind,
    isArray,
  };
}

function modifiersOf(element: string): number[] {
  const numbers = /\(([^)]*)\)/.exec(element)?.[1]?.split(',').map(Number) ?? [];
  return numbers.every(Number.isInteger) ? numbers : [];
}

/** Whether an array type is written in the standard's way, as `integer array`. */
export function hasArrayKeyword({ sql, element }: StoreType): boolean {
  return /array/i.test(sql.trim().slice(element.length));
}

/** Whether it is one of pgvector's types that hold a list of numbers, in whichever schema. */
export function isVectorType({ name, isArray }: StoreType): boolean {
  return !isArray && /(^|\.)"?(vector|halfvec)"?(\(\d+\))?$/.test(name);
}
