import { isUsers, schemaName } from '../catalogue/scope';
import { stateVerb } from './database-queries';
import { attached, COLUMN, idOf, isOwn, listOf, ON, optionsOf } from './query-parts';

// What `alter` sets on something that exists.

/** `set` and `reset` are patterns for `format`, in which the first value is `%2$s`. */
function altering(
  name: string,
  set: string,
  reset: string,
  values: string,
  from: string,
  more: { type?: string; about?: string } = {},
): string {
  const alter = (action: string): string => `format('alter table only %1$s ${action}', r.title, ${values})`;
  return attached({ name, create: alter(set), drop: reset ? alter(reset) : `''`, from, ...more });
}

function ofColumn(what: string, set: string, reset: string, values: string, rest: string): string {
  const head = 'alter column %2$I ';
  return altering(
    `'${what} of ' || a.attname`,
    head + set,
    reset && head + reset,
    `a.attname, ${values}`,
    `${COLUMN} ${rest}`,
  );
}

const storage = (column: string): string =>
  `case ${column} when 'p' then 'plain' when 'e' then 'external' when 'm' then 'main' else 'extended' end`;
const TOAST = '(select reloptions from pg_class where oid = r.reltoastrelid)';
const PARAMETERS = `case when r.relkind in ('r', 'p') then r.reloptions end`;
const INDEX = 'join pg_index i on i.indrelid = r.oid join pg_class x on x.oid = i.indexrelid';
const ABOUT_INDEX = { about: idOf('pg_class', 'x.oid') };

const OF_TABLES = [
  altering(`'unlogged'`, 'set unlogged', 'set logged', 'null', `where r.relpersistence = 'u' and r.relkind = 'r'`, {
    type: 'persistence',
  }),
  altering(
    `'storage parameters'`,
    'set (%2$s)',
    'reset (%3$s)',
    `${listOf(optionsOf(PARAMETERS), optionsOf(TOAST, 'toast.%I = %L'))}, ${listOf(optionsOf(PARAMETERS, '%1$I'), optionsOf(TOAST, 'toast.%1$I'))}`,
    `where ${PARAMETERS} is not null or ${TOAST} is not null`,
  ),
  altering(
    `'access method'`,
    'set access method %2$I',
    'set access method heap',
    'am.amname',
    `join pg_am am on am.oid = r.relam and am.amname <> 'heap'`,
  ),
  altering(
    `'replica identity'`,
    'replica identity %2$s',
    'replica identity default',
    `case r.relreplident when 'f' then 'full' else 'nothing' end`,
    `where r.relkind in ('r', 'p') and r.relreplident in ('f', 'n')`,
  ),
  altering(
    `'replica identity'`,
    'replica identity using index %2$I',
    'replica identity default',
    'x.relname',
    `${INDEX} where i.indisreplident`,
    ABOUT_INDEX,
  ),
  altering(
    `'clustering'`,
    'cluster on %2$I',
    'set without cluster',
    'x.relname',
    `${INDEX} where i.indisclustered`,
    ABOUT_INDEX,
  ),
  altering(
    `'state of trigger ' || t.tgname`,
    '%2$s trigger %3$I',
    'enable trigger %3$I',
    `${stateVerb('t.tgenabled')}, t.tgname`,
    `join pg_trigger t on t.tgrelid = r.oid left join pg_trigger p on p.oid = t.tgparentid
    where not t.tgisinternal and t.tgenabled <> 'O'`,
    { about: idOf('pg_trigger', 'coalesce(p.oid, t.oid)') },
  ),
  altering(
    `'state of rule ' || w.rulename`,
    '%2$s rule %3$I',
    'enable rule %3$I',
    `${stateVerb('w.ev_enabled')}, w.rulename`,
    `join pg_rewrite w on w.ev_class = r.oid and w.ev_enabled <> 'O'`,
    { about: idOf('pg_rewrite', 'w.oid') },
  ),
  attached({
    name: `'storage parameters of ' || x.relname`,
    create: `format('alter index %s set (%s)', x.oid::regclass, ${optionsOf('x.reloptions')})`,
    drop: `format('alter index %s reset (%s)', x.oid::regclass, ${optionsOf('x.reloptions', '%1$I')})`,
    from: `${INDEX} join pg_constraint k on k.conrelid = r.oid and k.conindid = x.oid and k.contype in ('p', 'u') where x.reloptions is not null`,
  }),
  attached({
    name: `format('statistics of %s %s', x.relname, a.attnum)`,
    create: `format('alter index %s alter column %s set statistics %s', x.oid::regclass, a.attnum, a.attstattarget)`,
    drop: `format('alter index %s alter column %s set statistics -1', x.oid::regclass, a.attnum)`,
    from: `${INDEX} join pg_attribute a on a.attrelid = x.oid and a.attstattarget >= 0`,
    ...ABOUT_INDEX,
  }),
];

/** Joins `above`, the column that `a` is inherited from, and the two defaults. */
const INHERITED = `left join pg_attrdef d on d.adrelid = r.oid and d.adnum = a.attnum
  left join pg_inherits h on h.inhrelid = r.oid and h.inhseqno = 1
  left join pg_attribute above on above.attrelid = h.inhparent and above.attname = a.attname
  left join pg_attrdef ad on ad.adrelid = above.attrelid and ad.adnum = above.attnum`;
const DEFAULT = 'pg_get_expr(d.adbin, d.adrelid)';
const IS_COPIED = `a.attgenerated = '' and (r.relkind = 'v' or r.relispartition or not a.attislocal)`;

const OF_COLUMNS = [
  ofColumn('statistics', 'set statistics %3$s', 'set statistics -1', 'a.attstattarget', 'where a.attstattarget >= 0'),
  ofColumn(
    'storage',
    'set storage %3$s',
    'set storage %4$s',
    `${storage('a.attstorage')}, ${storage('t.typstorage')}`,
    'join pg_type t on t.oid = a.atttypid where a.attstorage <> t.typstorage',
  ),
  ofColumn(
    'compression',
    'set compression %3$s',
    'set compression default',
    `case a.attcompression when 'l' then 'lz4' else 'pglz' end`,
    `where a.attcompression <> ''`,
  ),
  ofColumn(
    'options',
    'set (%3$s)',
    'reset (%4$s)',
    `${optionsOf('a.attoptions')}, ${optionsOf('a.attoptions', '%1$I')}`,
    'where a.attoptions is not null',
  ),
  ofColumn(
    'default',
    '%3$s',
    '%4$s',
    `coalesce('set default ' || ${DEFAULT}, 'drop default'), coalesce('set default ' || pg_get_expr(ad.adbin, ad.adrelid), 'drop default')`,
    `${INHERITED} where ${IS_COPIED} and ${DEFAULT} is distinct from pg_get_expr(ad.adbin, ad.adrelid)`,
  ),
  ofColumn(
    'not null',
    'set not null',
    '',
    'null',
    `${INHERITED} where (r.relispartition or not a.attislocal) and a.attnotnull and not above.attnotnull`,
  ),
];

const OWNED = `${COLUMN} join pg_depend d on d.classid = 'pg_class'::regclass and d.refclassid = d.classid and d.refobjid = r.oid and d.refobjsubid = a.attnum
  join pg_sequence s on s.seqrelid = d.objid join pg_class q on q.oid = s.seqrelid`;

function ofSequences(name: string, set: string, reset: string, where: string): string {
  return `select json_build_object('about', ${idOf('pg_class', 'q.oid')}, 'declaration', json_build_object(
    'declares', 'sql', 'type', 'setting', 'name', '${name} of ' || q.relname, 'schema', ${schemaName('q.relnamespace')},
    'create', format('alter sequence %s ${set}', q.oid::regclass, s.seqcache), 'drop', format('alter sequence %s ${reset}', q.oid::regclass)))
  from pg_sequence s join pg_class q on q.oid = s.seqrelid
  where ${where} and ${isOwn('pg_class', 'q.oid')} and ${isUsers('pg_class', 'q.oid', 'q.relnamespace')}`;
}

const OF_SEQUENCES = [
  ofSequences('cache', 'cache %s', 'cache 1', 's.seqcache <> 1'),
  ofSequences('persistence', 'set unlogged', 'set logged', `q.relpersistence = 'u'`),
  attached({
    type: 'sequence owner',
    name: 'q.relname',
    about: idOf('pg_class', 'q.oid'),
    create: `format('alter sequence %s owned by %s.%I', q.oid::regclass, r.title, a.attname)`,
    drop: `format('alter sequence %s owned by none', q.oid::regclass)`,
    from: `${OWNED} where d.deptype = 'a'`,
  }),
  // Numbers are text, which `declarationOf` turns into bigints.
  `select json_build_object(${ON}, 'declaration', json_build_object(
    'declares', 'identity', 'name', a.attname, 'columnType', format_type(a.atttypid, null), 'sequenceName', q.relname,
    'start', s.seqstart::text, 'increment', s.seqincrement::text, 'min', s.seqmin::text, 'max', s.seqmax::text,
    'cache', s.seqcache::text, 'cycle', nullif(s.seqcycle, false)))
  from owners r ${OWNED} where d.deptype = 'i'`,
];

export const SETTING_QUERIES = [...OF_TABLES, ...OF_COLUMNS, ...OF_SEQUENCES];
