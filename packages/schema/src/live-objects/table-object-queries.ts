import { printed } from '../catalogue/printed-sql';
import { BACKS_CONSTRAINT, IS_EXOTIC_INDEX, IS_PLAIN_CONSTRAINT, schemaName } from '../catalogue/scope';
import { attached, idOf, ON, optionsOf, titleOf } from './query-parts';

// A `source` is SQL as Postgres prints it, from which `declarationOf` takes the options.

export const VIEWS = `
  select json_build_object('id', ${idOf('pg_class', 'r.oid')}, 'declaration', json_build_object(
    'declares', 'view', 'name', r.relname, 'schema', ${schemaName('r.relnamespace')},
    'definition', ${printed('pg_get_viewdef', 'r.oid')},
    'materialized', case when r.relkind = 'm' then case when r.relispopulated then 'true'::json else '"withNoData"' end end,
    'with', ${optionsOf('r.reloptions')}))
  from owners r where r.relkind in ('v', 'm')`;

export const TRIGGERS = `
  select json_build_object('id', ${idOf('pg_trigger', 't.oid')}, ${ON}, 'source', ${printed('pg_get_triggerdef', 't.oid')},
    'declaration', json_build_object('declares', 'trigger', 'name', t.tgname))
  from owners r join pg_trigger t on t.tgrelid = r.oid where not t.tgisinternal and t.tgparentid = 0`;

export const POLICIES = `
  select json_build_object('id', ${idOf('pg_policy', 'p.oid')}, ${ON}, 'declaration', json_build_object(
    'declares', 'policy', 'name', p.polname,
    'restrictive', nullif(not p.polpermissive, false),
    'for', case p.polcmd when 'r' then 'select' when 'a' then 'insert' when 'w' then 'update' when 'd' then 'delete' end,
    'to', (select json_agg(rolname order by rolname) from pg_roles where oid = any (p.polroles)),
    'using', ${printed('pg_get_expr', 'p.polqual, r.oid')},
    'withCheck', ${printed('pg_get_expr', 'p.polwithcheck, r.oid')}))
  from owners r join pg_policy p on p.polrelid = r.oid`;

const SECURITY = `
  select json_build_object(${ON}, 'declaration', json_build_object(
    'declares', 'row-level security', 'name', 'enabled', 'force', nullif(r.relforcerowsecurity, false)))
  from owners r where r.relrowsecurity`;

const FORCED_ALONE = attached({
  type: 'row-level security',
  name: `'forced'`,
  create: `format('alter table %s force row level security', r.title)`,
  drop: `format('alter table %s no force row level security', r.title)`,
  from: 'where r.relforcerowsecurity and not r.relrowsecurity',
});

/** Whether the `pg_index` row `i` is a partition's share of an index of its table, and so comes with that. */
const IS_SHARE = `exists (
  select from pg_inherits join pg_index whole on whole.indexrelid = inhparent where inhrelid = i.indexrelid and whole.indisvalid)`;

// An index of a partitioned table is invalid for as long as a partition lacks its share, and pg_dump keeps it so.
export const INDEXES = `
  select json_build_object('id', ${idOf('pg_class', 'x.oid')}, ${ON}, 'source', ${printed('pg_get_indexdef', 'x.oid, 0')},
    'isPlain', r.relkind in ('r', 'p') and not r.is_sql and x.reloptions is null and not ${IS_EXOTIC_INDEX},
    'declaration', json_build_object('declares', 'index', 'name', x.relname), 'isIncomplete', nullif(not i.indisvalid, false), 'isAttached', nullif(x.relispartition, false))
  from owners r join pg_index i on i.indrelid = r.oid join pg_class x on x.oid = i.indexrelid
  where (i.indisvalid or x.relkind = 'I') and not ${BACKS_CONSTRAINT} and not ${IS_SHARE}`;

const INCOMPLETE_INDEX_SHARES = attached({
  name: `'attachment of ' || x.relname`,
  about: idOf('pg_class', 'x.oid'),
  create: `format('alter index %s attach partition %s', whole.indexrelid::regclass, x.oid::regclass)`,
  drop: `''`,
  from: `join pg_index i on i.indrelid = r.oid join pg_class x on x.oid = i.indexrelid
    join pg_inherits on inhrelid = x.oid join pg_index whole on whole.indexrelid = inhparent and not whole.indisvalid
    where not ${BACKS_CONSTRAINT}`,
});

const HAS_ODD_OPTIONS = `(not k.convalidated or k.confdeltype = 'd' or k.confmatchtype = 'f'
  or to_jsonb(k) ->> 'confdelsetcols' is not null or (k.contype = 'c' and k.connoinherit) or (k.contype = 'p' and k.condeferrable)
  or (k.contype in ('p', 'u') and (select indnatts > indnkeyatts from pg_index where indexrelid = k.conindid)))`;

export const CONSTRAINTS = `
  select json_build_object('id', ${idOf('pg_constraint', 'k.oid')}, ${ON}, 'source', ${printed('pg_get_constraintdef', 'k.oid')},
    'isPlain', not r.is_sql and ${IS_PLAIN_CONSTRAINT} and not ${HAS_ODD_OPTIONS},
    'declaration', json_build_object('declares', 'exclusion', 'name', k.conname))
  from owners r join pg_constraint k on k.conrelid = r.oid
  where k.contype not in ('n', 't') and k.conparentid = 0 and (k.conislocal or k.contype <> 'c')`;

const RULES = attached({
  type: 'rule',
  id: idOf('pg_rewrite', 'w.oid'),
  name: 'w.rulename',
  create: 'pg_get_ruledef(w.oid)',
  drop: `format('drop rule %I on %s', w.rulename, r.title)`,
  from: `join pg_rewrite w on w.ev_class = r.oid and w.rulename <> '_RETURN'`,
});

const STATISTICS_TITLE = titleOf('s.stxname', 's.stxnamespace');

const STATISTICS = attached({
  type: 'statistics',
  id: idOf('pg_statistic_ext', 's.oid'),
  name: 's.stxname',
  create: `concat(pg_get_statisticsobjdef(s.oid),
    case when s.stxstattarget >= 0 then format(E';\\nalter statistics %s set statistics %s', ${STATISTICS_TITLE}, s.stxstattarget) end)`,
  drop: `'drop statistics ' || ${STATISTICS_TITLE}`,
  from: 'join pg_statistic_ext s on s.stxrelid = r.oid',
});

export const TABLE_OBJECT_QUERIES = [
  VIEWS,
  TRIGGERS,
  POLICIES,
  SECURITY,
  FORCED_ALONE,
  INDEXES,
  INCOMPLETE_INDEX_SHARES,
  CONSTRAINTS,
  RULES,
  STATISTICS,
];
