import { isUsers, nameJson, schemaName } from './scope';

// Queries for what lies outside tables. Each row is one JSON value in the shape of catalogue.ts.

export const EXTENSIONS = `select ${nameJson('extname', 'extnamespace')} from pg_extension where extname <> 'plpgsql'`;

const TYPE_HEADING = `'name', t.typname, 'schema', ${schemaName('t.typnamespace')}`;
const IS_USERS_TYPE = isUsers('pg_type', 't.oid', 't.typnamespace');

export const ENUMS = `
  select json_build_object(${TYPE_HEADING},
    'labels', (select coalesce(json_agg(enumlabel order by enumsortorder), '[]') from pg_enum where enumtypid = t.oid))
  from pg_type t where t.typtype = 'e' and ${IS_USERS_TYPE}`;

export const DOMAINS = `
  select json_build_object(${TYPE_HEADING}, 'baseType', format_type(t.typbasetype, t.typtypmod))
  from pg_type t where t.typtype = 'd' and ${IS_USERS_TYPE}`;

// Sequences of identity columns are part of their column. One that a table owns is in scope only if the table is.
export const SEQUENCES = `
  select json_build_object('name', c.relname, 'schema', ${schemaName('c.relnamespace')},
    'type', format_type(s.seqtypid, null),
    'start', s.seqstart::text,
    'increment', s.seqincrement::text,
    'min', nullif(s.seqmin, case when s.seqincrement > 0 then 1 else -top - 1 end)::text,
    'max', nullif(s.seqmax, case when s.seqincrement > 0 then top else -1 end)::text,
    'cycle', nullif(s.seqcycle, false))
  from pg_sequence s join pg_class c on c.oid = s.seqrelid,
    lateral (select case format_type(s.seqtypid, null)
      when 'smallint' then 32767 when 'integer' then 2147483647 else 9223372036854775807 end as top) bounds
  where ${isUsers('pg_class', 'c.oid', 'c.relnamespace')} and not exists (
    select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and refclassid = 'pg_class'::regclass
      and (deptype = 'i' or (deptype = 'a' and refobjid not in (
        select oid from relations union all select oid from pg_class where relispartition or relkind = 'f'))))`;

/** Defines `used_columns`, and `unwrapped`: their types followed through domains and arrays, ending where `is_base`. */
export const UNWRAPPED = `used_columns as (
  select r.relname, r.relnamespace, a.attrelid, a.attnum, a.attname, a.atttypid, a.atttypmod
  from relations r join pg_attribute a on a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped
), unwrapped(atttypid, atttypmod, type, modifier, is_array, is_domain, is_base) as (
  select distinct atttypid, atttypmod, atttypid, atttypmod, false, false, false from used_columns
  union all
  select u.atttypid, u.atttypmod, coalesce(nullif(t.typbasetype, 0), element.oid, t.oid),
    case when t.typtype = 'd' then t.typtypmod else u.modifier end,
    u.is_array or element.oid is not null, u.is_domain or t.typtype = 'd', t.typtype <> 'd' and element.oid is null
  from unwrapped u join pg_type t on t.oid = u.type
  left join pg_type element on element.oid = t.typelem and element.typarray = t.oid
  where not u.is_base)`;

export const COLUMN_TYPES = `
  select json_build_array(format_type(u.atttypid, u.atttypmod), json_build_object(
    'baseType', format_type(u.type, u.modifier), 'isArray', u.is_array, 'isDomain', u.is_domain,
    'enum', case when t.typtype = 'e' then ${nameJson('t.typname', 't.typnamespace')} end))
  from unwrapped u join pg_type t on t.oid = u.type where u.is_base`;

const USER = `'table', ${nameJson('a.relname', 'a.relnamespace')}, 'column', a.attname`;

export const USES = `
  select json_build_object(${USER}, 'object', ${nameJson('t.typname', 't.typnamespace')}, 'as', 'enum')
  from used_columns a join unwrapped u using (atttypid, atttypmod) join pg_type t on t.oid = u.type
  where u.is_base and t.typtype = 'e'
  union all
  select json_build_object(${USER}, 'object', ${nameJson('s.relname', 's.relnamespace')}, 'as', case when exists (
    select from pg_depend where classid = 'pg_class'::regclass and objid = s.oid and deptype = 'a'
      and refobjid = a.attrelid and refobjsubid = a.attnum) then 'serial' else 'default' end)
  from used_columns a
  join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
  join pg_depend on classid = 'pg_attrdef'::regclass and objid = d.oid and refclassid = 'pg_class'::regclass
  join pg_class s on s.oid = refobjid and s.relkind = 'S'`;
