import { sql } from 'kysely';
import { compile, doBlock, literal } from './fragments';

/** Creates a schema unless it exists. */
export function ensureSchema(name: string): string {
  // `create schema if not exists` needs the right to create one even when there is nothing to do.
  return doBlock(
    compile(sql`begin
  if not exists (select from pg_catalog.pg_namespace where nspname = ${literal(name)}) then
    create schema ${sql.id(name)};
  end if;
end`),
  );
}

/** Installs an extension unless it is there. With `schema`, it is put or moved there. */
export function ensureExtension(name: string, schema?: string): string {
  const create = sql`create extension if not exists ${sql.id(name)}`;
  if (schema === undefined) return compile(create);
  return doBlock(
    compile(sql`begin
  ${create} with schema ${sql.id(schema)};
  if not exists (select from pg_catalog.pg_extension e join pg_catalog.pg_namespace n on n.oid = e.extnamespace
      where e.extname = ${literal(name)} and n.nspname = ${literal(schema)}) then
    alter extension ${sql.id(name)} set schema ${sql.id(schema)};
  end if;
end`),
  );
}

/** Lets a function's body name what is created after it, as a restore from pg_dump does. */
export function withoutBodyChecks(statements: readonly string[]): string[] {
  return ['set check_function_bodies = off', ...statements, 'reset check_function_bodies'];
}
