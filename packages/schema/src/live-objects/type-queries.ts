import { printed } from '../catalogue/printed-sql';
import { isUsers, nameJson, schemaName } from '../catalogue/scope';
import { idOf, listOf, standalone, titleOf } from './query-parts';

/** ` collate x`, or null where the collation is the type's own. */
export function collateClause(collation: string, type: string): string {
  return `(select ' collate ' || ${collation}::regcollation from pg_type where oid = ${type} and typcollation <> ${collation})`;
}

const IS_DOMAIN = `o.typtype = 'd' and ${isUsers('pg_type', 'o.oid', 'o.typnamespace')}`;
const IS_PLAIN_NOT_NULL = `k.conname = o.typname || '_not_null'`;

const DOMAINS = `
  select json_build_object('id', ${idOf('pg_type', 'o.oid')}, 'declaration', json_build_object(
    'declares', 'domain', 'name', o.typname, 'schema', ${schemaName('o.typnamespace')},
    'baseType', concat(format_type(o.typbasetype, o.typtypmod), ${collateClause('o.typcollation', 'o.typbasetype')}),
    'required', nullif(o.typnotnull and not exists (
      select from pg_constraint k where k.contypid = o.oid and k.contype = 'n' and not ${IS_PLAIN_NOT_NULL}), false),
    'defaultSql', ${printed('pg_get_expr', 'o.typdefaultbin, 0')},
    'checks', (select json_object_agg(conname, ${printed('pg_get_expr', 'conbin, 0')} order by conname)
      from pg_constraint where contypid = o.oid and contype = 'c' and convalidated)))
  from pg_type o where ${IS_DOMAIN}`;

const ODD_DOMAIN_CONSTRAINTS = `
  select json_build_object('id', ${idOf('pg_constraint', 'k.oid')}, 'on', ${nameJson('o.typname', 'o.typnamespace')},
    'declaration', json_build_object('declares', 'sql', 'type', 'domain check', 'name', k.conname,
      'create', format('alter domain %s add constraint %I %s', o.oid::regtype, k.conname, pg_get_constraintdef(k.oid)),
      'drop', format('alter domain %s drop constraint %I', o.oid::regtype, k.conname)))
  from pg_type o join pg_constraint k on k.contypid = o.oid
  where ${IS_DOMAIN} and (not k.convalidated or (k.contype = 'n' and not ${IS_PLAIN_NOT_NULL}))`;

const TYPE = { type: 'type', catalogue: 'pg_type', name: 'o.typname', namespace: 'o.typnamespace' };

const COMPOSITES = standalone({
  ...TYPE,
  definition: `format(' as (%s)', (
    select string_agg(concat(quote_ident(attname), ' ', format_type(atttypid, atttypmod), ${collateClause('attcollation', 'atttypid')}), ', ' order by attnum)
    from pg_attribute where attrelid = o.typrelid and not attisdropped))`,
  where: `o.typtype = 'c'`,
});

const RANGES = standalone({
  ...TYPE,
  definition: `format(' as range (%s)', ${listOf(
    `'subtype = ' || format_type(g.rngsubtype, null)`,
    `(select 'subtype_opclass = ' || ${titleOf('opcname', 'opcnamespace')} from pg_opclass where oid = g.rngsubopc and not opcdefault)`,
    `(select 'collation = ' || g.rngcollation::regcollation from pg_type where oid = g.rngsubtype and typcollation <> g.rngcollation)`,
    `'subtype_diff = ' || nullif(g.rngsubdiff, 0)::regproc`,
    `'multirange_type_name = ' || g.rngmultitypid::regtype`,
  )})`,
  from: 'join pg_range g on g.rngtypid = o.oid',
  where: 'g.rngcanonical = 0',
});

const COLLATIONS = standalone({
  type: 'collation',
  catalogue: 'pg_collation',
  name: 'o.collname',
  namespace: 'o.collnamespace',
  definition: `format(' (%s)', ${listOf(
    `'provider = ' || case o.collprovider when 'i' then 'icu' when 'b' then 'builtin' else 'libc' end`,
    `case when o.collprovider = 'c' then format('lc_collate = %L, lc_ctype = %L', o.collcollate, o.collctype)
      else format('locale = %L', coalesce(to_jsonb(o) ->> 'colllocale', to_jsonb(o) ->> 'colliculocale', o.collcollate)) end`,
    `case when not o.collisdeterministic then 'deterministic = false' end`,
    `'rules = ' || quote_literal(to_jsonb(o) ->> 'collicurules')`,
  )})`,
});

const CAST_TITLE = `format('(%s as %s)', format_type(o.castsource, null), format_type(o.casttarget, null))`;

const CASTS = standalone({
  type: 'cast',
  catalogue: 'pg_cast',
  name: CAST_TITLE,
  title: CAST_TITLE,
  create: `'create cast ' || ${CAST_TITLE}`,
  definition: `case o.castmethod when 'f' then ' with function ' || o.castfunc::regprocedure when 'i' then ' with inout' else ' without function' end,
    case o.castcontext when 'a' then ' as assignment' when 'i' then ' as implicit' end`,
});

const CONVERSIONS = standalone({
  type: 'conversion',
  catalogue: 'pg_conversion',
  name: 'o.conname',
  namespace: 'o.connamespace',
  create: `concat('create ', case when o.condefault then 'default ' end, 'conversion ', ${titleOf('o.conname', 'o.connamespace')})`,
  definition: `format(' for %L to %L from %s', pg_encoding_to_char(o.conforencoding), pg_encoding_to_char(o.contoencoding), o.conproc)`,
});

export const TYPE_QUERIES = [DOMAINS, ODD_DOMAIN_CONSTRAINTS, COMPOSITES, RANGES, COLLATIONS, CASTS, CONVERSIONS];
