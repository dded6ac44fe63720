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

/** Installs an extension unless it is there. */
export function ensureExtension(name: string): string {
  return compile(sql`create extension if not exists ${sql.id(name)}`);
}
