import { nameJson, schemaName } from '../catalogue/scope';
import { COLUMN, idOf, ON, optionsOf } from './query-parts';
import { collateClause } from './type-queries';

// Tables that no `TableSchema` can describe: partitions, heirs, typed tables and foreign tables.

const NOT_NULL = `pg_constraint where conrelid = a.attrelid and contype = 'n' and conkey = array[a.attnum]`;

/** The definitions of the columns of `r` that pass the test. */
function columns(test: string, type: string): string {
  return `(select string_agg(concat('  ', quote_ident(a.attname), ${type},
      ' options (' || ${optionsOf('a.attfdwoptions', '%I %L')} || ')',
      case when r.reloftype = 0 then ${collateClause('a.attcollation', 'a.atttypid')} end,
      case a.attgenerated when '' then ' default ' || pg_get_expr(d.adbin, d.adrelid)
        else format(' generated always as (%s) %s', pg_get_expr(d.adbin, d.adrelid), case a.attgenerated when 's' then 'stored' else 'virtual' end) end,
      case when a.attnotnull and (r.relispartition or not exists (select from ${NOT_NULL} and not conislocal)) then concat(
        (select ' constraint ' || quote_ident(conname) from ${NOT_NULL} and conname::text <> concat(r.relname, '_', a.attname, '_not_null')),
        ' not null') end,
      case when not r.relispartition then
        ' generated ' || case a.attidentity when 'a' then 'always' when 'd' then 'by default' end || ' as identity' end
    ), E',\\n' order by a.attnum)
    from pg_attribute a left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
    where a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped and ${test})`;
}

const TYPED = `case when r.reloftype = 0 then ' ' || format_type(a.atttypid, a.atttypmod) end`;
const KIND = `case r.relkind when 'f' then 'foreign table' else 'table' end`;

export const SQL_TABLES = `
  select json_build_object('id', ${idOf('pg_class', 'r.oid')}, 'declaration', json_build_object(
    'declares', 'sql', 'type', ${KIND}, 'name', r.relname, 'schema', ${schemaName('r.relnamespace')},
    'create', concat('create ', ${KIND}, ' ', r.title, ' of ' || nullif(r.reloftype, 0)::regtype,
      E' (\\n', concat_ws(E',\\n', ${columns('a.attislocal', TYPED)}, (
        select string_agg(format('  constraint %I not null %I', conname, attname), E',\\n' order by attnum)
        from pg_attribute join pg_constraint on conrelid = attrelid and contype = 'n' and conkey = array[attnum]
        where attrelid = r.oid and conislocal and not attislocal)), E'\\n)',
      (select ' inherits (' || string_agg(inhparent::regclass::text, ', ' order by inhseqno) || ')' from pg_inherits where inhrelid = r.oid),
      ' partition by ' || pg_get_partkeydef(r.oid),
      (select concat(' server ', quote_ident(srvname), ' options (' || ${optionsOf('ftoptions', '%I %L')} || ')')
        from pg_foreign_table join pg_foreign_server s on s.oid = ftserver where ftrelid = r.oid)),
    'drop', concat('drop ', ${KIND}, ' ', r.title)))
  from owners r where r.is_sql and not r.relispartition`;

const columnNames = (relation: string): string =>
  `array(select attname from pg_attribute where attrelid = ${relation} and attnum > 0 and not attisdropped order by attnum)`;

/** One `LivePartition` a row. */
export const PARTITIONS = `
  select json_build_object('id', ${idOf('pg_class', 'r.oid')}, 'name', r.relname, 'schema', ${schemaName('r.relnamespace')},
    'on', ${nameJson('p.relname', 'p.relnamespace')},
    'bounds', pg_get_expr(r.relpartbound, r.oid), 'partitionBy', pg_get_partkeydef(r.oid),
    'hasSameColumns', ${columnNames('r.oid')} = ${columnNames('p.oid')},
    'columns', concat(${columns('true', TYPED)}, (
      select string_agg(format(E',\\n  constraint %I %s', conname, pg_get_constraintdef(oid)), '' order by conname)
      from pg_constraint where conrelid = r.oid and contype = 'c' and not conislocal and convalidated)),
    'shares', (
      select coalesce(json_agg(json_build_object('id', ${idOf('pg_class', 'x.oid')}, 'name', x.relname, 'root', root.relname,
        'columns', ${columnNames('root.oid')},
        'label', coalesce((select case contype when 'p' then 'pkey' when 'u' then 'key' else 'excl' end
          from pg_constraint where conrelid = r.oid and conindid = x.oid and contype in ('p', 'u', 'x')), 'idx')) order by x.relname), '[]')
      from pg_index i join pg_class x on x.oid = i.indexrelid and x.relispartition
      join pg_class root on root.oid = pg_partition_root(x.oid) join pg_index whole on whole.indexrelid = root.oid
      where i.indrelid = r.oid and whole.indisvalid))
  from owners r join pg_inherits h on h.inhrelid = r.oid join pg_class p on p.oid = h.inhparent where r.relispartition`;

/** One `NotNull` a row, from Postgres 18 on. */
export const NOT_NULLS = `
  select json_build_object(${ON}, 'column', a.attname, 'name', k.conname,
    'isSpelledOut', r.is_sql and not r.relispartition,
    'inherited', (select above.conname from pg_inherits h
      join pg_attribute own on own.attrelid = h.inhparent and own.attname = a.attname
      join pg_constraint above on above.conrelid = h.inhparent and above.contype = 'n' and above.conkey = array[own.attnum]
      where h.inhrelid = r.oid and r.relispartition))
  from owners r ${COLUMN} join pg_constraint k on k.conrelid = r.oid and k.contype = 'n' and k.conkey = array[a.attnum]`;
