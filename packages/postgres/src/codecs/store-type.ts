/** A column's type, taken apart. */
export interface StoreType {
  /** One spelling for each built-in type that codecs care about, such as `int4` or `timestamptz`. */
  readonly name: string;
  /** The numbers in brackets: a length, or a precision and a scale. */
  readonly modifiers: readonly number[];
  readonly isArray: boolean;
  /** The element type as SQL, without modifiers. */
  readonly castType: string;
}

const spellings: Readonly<Record<string, readonly string[]>> = {
  int2: ['smallint', 'smallserial', 'serial2'],
  int4: ['integer', 'int', 'serial', 'serial4'],
  int8: ['bigint', 'bigserial', 'serial8'],
  float4: ['real'],
  float8: ['double precision', 'float'],
  numeric: ['decimal', 'dec'],
  varchar: ['character varying', 'char varying'],
  bpchar: ['character', 'char'],
  timestamp: ['timestamp without time zone'],
  timestamptz: ['timestamp with time zone'],
};

const names = new Map(Object.entries(spellings).flatMap(([name, list]) => list.map((other) => [other, name] as const)));

/** Reads a type as it is written in DDL. */
export function parseStoreType(sql: string): StoreType {
  const element = sql.trim().replace(/(\s*\[\d*\])+$|\s+array$/i, '');
  const isArray = element.length < sql.trim().length;
  if (element.includes('"')) return { name: element, modifiers: [], isArray, castType: element };

  const written = element.replace(/\s*\([^)]*\)/, '').replace(/\s+/g, ' ');
  const lower = written.toLowerCase();
  const modifiers = /\(([^)]*)\)/.exec(element)?.[1]?.split(',').map(Number) ?? [];
  const name = lower === 'float' && (modifiers[0] ?? 53) <= 24 ? 'float4' : (names.get(lower) ?? lower);
  // Without a length, `character` and `bit` mean a length of 1, and a cast to them would cut values.
  if (name === 'bpchar') {
    return { name, modifiers: modifiers.length > 0 || lower === name ? modifiers : [1], isArray, castType: name };
  }
  const isShorthand = lower === 'float' || /^(small|big)?serial\d?$/.test(lower);
  return { name, modifiers, isArray, castType: name === 'bit' ? 'varbit' : isShorthand ? name : written };
}
