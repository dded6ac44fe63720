// SQL that the catalogue queries share. Columns that Postgres 14 lacks are read through `to_jsonb`.

/** Whether an object, given by its catalogue and the SQL for its oid and its schema's oid, belongs to the user. */
export function isUsers(catalogue: string, oid: string, namespace: string): string {
  return `${namespace} in (select oid from pg_namespace where nspname !~ '^(pg_|information_schema$)')
    and not exists (select from pg_depend where classid = '${catalogue}'::regclass and objid = ${oid} and deptype = 'e')`;
}

/** The name of a schema, or null for the default one. */
export function schemaName(namespace: string): string {
  return `(select nullif(nspname, current_schema()) from pg_namespace where oid = ${namespace})`;
}

/** A `QualifiedName` as JSON. */
export function nameJson(name: string, namespace: string): string {
  return `json_build_object('name', ${name}, 'schema', ${schemaName(namespace)})`;
}

/** Whether the `pg_class` row `c` is a history of migrations. Each context may name its own, so the columns tell. */
export const IS_HISTORY_TABLE = `(c.relname = '__keelson_migrations'
  or array(select attname::text from pg_attribute where attrelid = c.oid and attnum > 0 order by attnum)
    = '{id,format,checksum,state,steps_done,applied_at}')`;

/** Defines `relations`: the user's tables and views, without partitions. */
export const RELATIONS = `relations as (
  select c.oid, c.relname, c.relnamespace, c.relkind, c.relkind in ('r', 'p') as is_table
  from pg_class c
  where c.relkind in ('r', 'p', 'v', 'm') and not c.relispartition and not ${IS_HISTORY_TABLE}
    and ${isUsers('pg_class', 'c.oid', 'c.relnamespace')})`;

/** Whether the `pg_index` row `i` has something that an `IndexSchema` cannot hold. */
export const IS_EXOTIC_INDEX = `(i.indexprs is not null or not i.indisvalid or exists (
  select from generate_series(0, i.indnkeyatts - 1) n
  join pg_attribute a on a.attrelid = i.indrelid and a.attnum = i.indkey[n]
  join pg_attribute own on own.attrelid = i.indexrelid and own.attnum = n + 1
  where i.indoption[n] in (1, 2) or i.indcollation[n] not in (0, a.attcollation) or own.attoptions is not null))`;

/** Whether the `pg_index` row `i` only serves a constraint. */
export const BACKS_CONSTRAINT = `exists (
  select from pg_constraint where conrelid = i.indrelid and conindid = i.indexrelid and contype in ('p', 'u', 'x'))`;

/** Whether the `pg_constraint` row `k` is of a kind that a `TableSchema` holds. */
export const IS_PLAIN_CONSTRAINT = `(k.contype in ('p', 'u', 'c', 'f') and to_jsonb(k) ->> 'conperiod' is distinct from 'true'
  and (k.contype <> 'f' or k.confrelid in (select oid from relations)))`;
