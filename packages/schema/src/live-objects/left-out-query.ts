import { BACKS_CONSTRAINT, isUsers, schemaName } from '../catalogue/scope';
import { COLUMN, idOf, isOwn } from './query-parts';

// Each part gives an id, a schema's oid, a table's name and a description.

const PARTS = [
  `select ${idOf('pg_type', 't.oid')}, t.typnamespace, null::text, case t.typtype when 'r' then 'range type %s, which has a canonical function' else 'base type %s' end, t.oid::regtype::text
  from pg_type t where ${isOwn('pg_type', 't.oid')} and ${isUsers('pg_type', 't.oid', 't.typnamespace')}
    and (t.typtype in ('b', 'p') or t.oid in (select rngtypid from pg_range where rngcanonical <> 0))`,
  `select ${idOf('pg_class', 'x.oid')}, r.relnamespace, r.relname, 'invalid index %s', x.oid::regclass::text
  from owners r join pg_index i on i.indrelid = r.oid and not i.indisvalid join pg_class x on x.oid = i.indexrelid
  where x.relkind <> 'I' or ${BACKS_CONSTRAINT}`,
  `select ${idOf('pg_class', 'c.oid')}, c.relnamespace, null, 'partition %s, which is a foreign table', c.oid::regclass::text
  from pg_class c where c.relkind = 'f' and c.relispartition`,
  `select null, r.relnamespace, r.relname, 'that the not-null constraint on %s is not valid or not inherited', format('%s.%I', r.title, a.attname)
  from owners r ${COLUMN} join pg_constraint k on k.conrelid = r.oid and k.contype = 'n' and k.conkey = array[a.attnum]
  where not k.convalidated or k.connoinherit`,
  `select null, c.relnamespace, null, 'the tablespace of %s', c.oid::regclass::text
  from pg_class c where c.reltablespace <> 0 and ${isUsers('pg_class', 'c.oid', 'c.relnamespace')}`,
  `select ${idOf('pg_transform', 'o.oid')}, null, null, 'the transform for %s', o.trftype::regtype::text from pg_transform o where ${isOwn('pg_transform', 'o.oid')}`,
  `select null, null, null, 'user mapping %s, which may hold a password', format('for %s on server %s', usename, srvname) from pg_user_mappings`,
  `select null, null, null, 'subscription %s, which may hold a password', subname::text
  from pg_subscription where subdbid = (select oid from pg_database where datname = current_database())`,
  `select null, objnamespace, null, 'the security label of %s', objname from pg_seclabels where objoid >= 16384 and objnamespace is not null`,
];

/** One `LeftOut` a row. */
export const LEFT_OUT = `
  select json_build_object('id', id, 'schema', ${schemaName('namespace')}, 'table', relation,
    'type', (select typname from pg_type t where t.oid = split_part(id, ':', 2)::oid and id = ${idOf('pg_type', 't.oid')}),
    'description', format(wording, name))
  from (${PARTS.join('\n  union all\n  ')}) found(id, namespace, relation, wording, name)`;
