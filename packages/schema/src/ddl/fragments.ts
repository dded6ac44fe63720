import { quoteLiteral, sqlBuilder } from '@keelson/postgres';
import { type RawBuilder, sql } from 'kysely';
import type { QualifiedName } from '../database-schema';

// The DDL uses Kysely's `sql` template, since its schema builder splits table names at dots and trims them.

export type Fragment = RawBuilder<unknown>;

export function compile(fragment: Fragment): string {
  return fragment.compile(sqlBuilder).sql;
}

export function qualified({ name, schema }: QualifiedName): Fragment {
  return schema === undefined ? sql.id(name) : sql.id(schema, name);
}

/** The name as SQL spells it, such as `"marina"."boats"`. */
export function quoteName(name: QualifiedName): string {
  return compile(qualified(name));
}

export function nameList(names: readonly string[]): Fragment {
  return sql`(${sql.join(names.map((name) => sql.id(name)))})`;
}

/** Unlike `sql.lit`, this is right whatever `standard_conforming_strings` says. */
export function literal(text: string | null): Fragment {
  return sql.raw(text === null ? 'null' : quoteLiteral(text));
}

/** The user's own SQL, in brackets that a trailing comment cannot swallow. */
export function bracketed(expression: string): Fragment {
  return sql`(${sql.raw(expression.includes('--') ? `${expression}\n` : expression)})`;
}

/** The parts that apply, with spaces between them. */
export function clauses(...parts: readonly (Fragment | false | undefined)[]): Fragment {
  return sql.join(
    parts.filter((part) => part !== false && part !== undefined),
    sql` `,
  );
}

export { doBlock } from '@keelson/model';
