import { printed } from './printed-sql';
import { BACKS_CONSTRAINT, IS_EXOTIC_INDEX, IS_PLAIN_CONSTRAINT, nameJson, schemaName } from './scope';

// Each query gives JSON in the shape of database-schema.ts, with null for what is left out, for the relation `r`.

function columnNames(relation: string, numbers: string): string {
  return `(select json_agg(attname order by at) from unnest(${numbers}) with ordinality listed(number, at)
    join pg_attribute on attrelid = ${relation} and attnum = number)`;
}

const EXPRESSION = printed('pg_get_expr', 'd.adbin, d.adrelid');

export const COLUMNS = `(
  select coalesce(json_agg(json_build_object(
    'name', a.attname,
    'type', format_type(a.atttypid, a.atttypmod),
    'nullable', nullif(not a.attnotnull, false),
    'identity', case a.attidentity when 'a' then 'always' when 'd' then 'byDefault' end,
    'defaultSql', case when a.attgenerated = '' then ${EXPRESSION} end,
    'computedSql', case when a.attgenerated <> '' then ${EXPRESSION} end,
    'virtual', nullif(a.attgenerated = 'v', false),
    'collation', (select collname from pg_collation where oid = a.attcollation and oid <> t.typcollation),
    'collationSchema', (select nullif(${schemaName('collnamespace')}, 'pg_catalog') from pg_collation where oid = a.attcollation and oid <> t.typcollation),
    'comment', col_description(r.oid, a.attnum)) order by a.attnum), '[]')
  from pg_attribute a
  join pg_type t on t.oid = a.atttypid
  left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
  where a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped)`;

// A constraint with a parent is Postgres's own copy for one partition of the referenced table.
function constraints(kind: string, fields: string): string {
  return `(select coalesce(json_agg(json_build_object('name', k.conname, ${fields}) order by k.conname), '[]')
    from pg_constraint k where k.conrelid = r.oid and k.contype = '${kind}' and k.conparentid = 0 and ${IS_PLAIN_CONSTRAINT})`;
}

const KEY_COLUMNS = `'columns', ${columnNames('k.conrelid', 'k.conkey')}`;

const DEFERRABLE = `'deferrable', case when k.condeferred then 'deferred' when k.condeferrable then 'immediate' end`;

const UNIQUE = `${KEY_COLUMNS}, ${DEFERRABLE},
  'nullsNotDistinct', (select nullif((to_jsonb(i) ->> 'indnullsnotdistinct')::boolean, false) from pg_index i where indexrelid = k.conindid)`;

const FOREIGN_KEY = `${KEY_COLUMNS}, ${DEFERRABLE},
  'onUpdate', case k.confupdtype when 'c' then 'cascade' when 'r' then 'restrict' when 'n' then 'set null' when 'd' then 'set default' end,
  'principal', (select ${nameJson('p.relname', 'p.relnamespace')} from pg_class p where p.oid = k.confrelid),
  'principalColumns', ${columnNames('k.confrelid', 'k.confkey')},
  'onDelete', case k.confdeltype when 'c' then 'cascade' when 'r' then 'restrict' when 'n' then 'set null' end`;

export const INDEXES = `(
  select coalesce(json_agg(json_build_object(
    'name', x.relname,
    'columns', (
      select json_agg(json_build_object(
        'name', a.attname,
        'descending', nullif(i.indoption[n] & 1 = 1, false),
        'operatorClass', case
          when o.opcdefault then null
          when pg_opclass_is_visible(o.oid) then o.opcname::text
          else (select nspname from pg_namespace where oid = o.opcnamespace) || '.' || o.opcname end) order by n)
      from generate_series(0, i.indnkeyatts - 1) n
      join pg_attribute a on a.attrelid = i.indrelid and a.attnum = i.indkey[n]
      join pg_opclass o on o.oid = i.indclass[n]),
    'unique', nullif(i.indisunique, false),
    'nullsNotDistinct', nullif((to_jsonb(i) ->> 'indnullsnotdistinct')::boolean, false),
    'include', ${columnNames('i.indrelid', '(i.indkey::smallint[])[i.indnkeyatts:]')},
    'filter', ${printed('pg_get_expr', 'i.indpred, i.indrelid')},
    'method', (select nullif(amname, 'btree') from pg_am where oid = x.relam)) order by x.relname), '[]')
  from pg_index i join pg_class x on x.oid = i.indexrelid
  where i.indrelid = r.oid and not ${BACKS_CONSTRAINT} and not ${IS_EXOTIC_INDEX})`;

const HEADING = `'name', r.relname, 'schema', ${schemaName('r.relnamespace')}, 'comment', obj_description(r.oid, 'pg_class')`;

export const TABLES = `
  select json_build_object(${HEADING},
    'columns', ${COLUMNS},
    'partitionBy', case when r.relkind = 'p' then pg_get_partkeydef(r.oid) end,
    'primaryKey', ${constraints('p', KEY_COLUMNS)} -> 0,
    'uniqueConstraints', ${constraints('u', UNIQUE)},
    'foreignKeys', ${constraints('f', FOREIGN_KEY)},
    'checks', ${constraints('c', `'sql', ${printed('pg_get_expr', 'k.conbin, k.conrelid')}`)},
    'indexes', ${INDEXES},
    'rows', '[]'::json)
  from relations r where r.is_table`;

export const VIEWS = `
  select json_build_object(${HEADING}, 'materialized', nullif(r.relkind = 'm', false), 'columns', ${COLUMNS})
  from relations r where not r.is_table`;

export const PARTITIONED_TABLES = `select ${nameJson('r.relname', 'r.relnamespace')} from relations r where r.relkind = 'p'`;
