export type TypeFamily = 'text' | 'integer' | 'numeric' | 'float' | 'boolean' | 'moment' | 'json' | 'bytes' | 'other';

/** A column's type, taken apart. */
export interface StoreType {
  /** As it was written. */
  readonly sql: string;
  /** As it was written, without `[]`. */
  readonly element: string;
  /** One spelling for each type, without length or precision. */
  readonly base: string;
  readonly modifiers: readonly number[];
  readonly family: TypeFamily;
  readonly isArray: boolean;
}

/** Each type's spellings; the first one is its base. */
const SPELLINGS: readonly (readonly [TypeFamily, string, ...string[]])[] = [
  ['text', 'text'],
  ['text', 'varchar', 'character varying'],
  ['text', 'bpchar', 'character', 'char'],
  ['text', 'citext'],
  ['integer', 'smallint', 'int2', 'smallserial', 'serial2'],
  ['integer', 'integer', 'int', 'int4', 'serial', 'serial4'],
  ['integer', 'bigint', 'int8', 'bigserial', 'serial8'],
  ['numeric', 'numeric', 'decimal'],
  ['float', 'real', 'float4'],
  ['float', 'double precision', 'float8', 'float'],
  ['boolean', 'boolean', 'bool'],
  ['moment', 'date'],
  ['moment', 'timestamp', 'timestamp without time zone'],
  ['moment', 'timestamptz', 'timestamp with time zone'],
  ['json', 'json'],
  ['json', 'jsonb'],
  ['bytes', 'bytea'],
  ['other', 'time', 'time without time zone'],
  ['other', 'timetz', 'time with time zone'],
  ['other', 'varbit', 'bit varying', 'bit'],
];

const ARRAY_SUFFIX = /(?:\s*\[\d*\])+$/;

export function parseStoreType(sql: string): StoreType {
  const element = sql.trim().replace(ARRAY_SUFFIX, '');
  const isArray = ARRAY_SUFFIX.test(sql.trim());
  if (element.includes('"')) return { sql, element, base: element, modifiers: [], family: 'other', isArray };

  const modifiers = /\(([^)]*)\)/.exec(element)?.[1]?.split(',').map(Number) ?? [];
  const spelling = element
    .replace(/\([^)]*\)/, ' ')
    .replace(/\s+/g, ' ')
    .trim()
    .toLowerCase()
    .replace(/^interval .*/, 'interval');
  const [family, base] = SPELLINGS.find(([, ...each]) => each.includes(spelling)) ?? ['other', spelling];
  return { sql, element, base, modifiers, family, isArray };
}
