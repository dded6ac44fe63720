import { BACKS_CONSTRAINT, IS_EXOTIC_INDEX, IS_PLAIN_CONSTRAINT, isUsers, schemaName } from './scope';

/** Rows for something on the relation `r`. In `wording`, the first `%s` is the relation, and the others are `values`. */
function onRelation(wording: string, values: readonly string[], from: string): string {
  return `select r.relnamespace, r.relname::text, format('${wording}', ${['r.oid::regclass', ...values].join(', ')})
    from relations r ${from}`;
}

const CLASS = 'join pg_class c on c.oid = r.oid';
const COLUMN = 'join pg_attribute a on a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped';
const CONSTRAINT = 'join pg_constraint k on k.conrelid = r.oid and k.conparentid = 0';
const INDEX = 'join pg_index i on i.indrelid = r.oid join pg_class x on x.oid = i.indexrelid';

const CONSTRAINT_OPTIONS = `concat_ws(', ',
  'on update ' || case k.confupdtype when 'c' then 'cascade' when 'r' then 'restrict' when 'n' then 'set null' when 'd' then 'set default' end,
  case when k.confdeltype = 'd' then 'on delete set default' end,
  case when to_jsonb(k) ->> 'confdelsetcols' is not null then 'on delete for some columns only' end,
  case when k.confmatchtype = 'f' then 'match full' end,
  case when k.condeferrable then 'deferrable' end,
  case when to_jsonb(k) ->> 'conenforced' = 'false' then 'not enforced' when not k.convalidated then 'not valid' end,
  case when k.contype = 'c' and k.connoinherit then 'no inherit' end,
  (select nullif(concat_ws(', ', case when i.indnatts > i.indnkeyatts then 'include' end,
      case when to_jsonb(i) ->> 'indnullsnotdistinct' = 'true' then 'nulls not distinct' end), '')
    from pg_index i where i.indexrelid = k.conindid and k.contype in ('p', 'u')))`;

const ON_RELATIONS = [
  onRelation('the partitions of %s, by %s', ['pg_get_partkeydef(r.oid)'], `where r.relkind = 'p'`),
  onRelation('that %s inherits from %s', ['h.inhparent::regclass'], 'join pg_inherits h on h.inhrelid = r.oid'),
  onRelation('that %s is unlogged', [], `${CLASS} where c.relpersistence = 'u'`),
  onRelation('row-level security on %s', [], `${CLASS} where c.relrowsecurity`),
  onRelation('the storage parameters of %s', [], `${CLASS} where r.is_table and c.reloptions is not null`),
  onRelation('policy %2$I on %1$s', ['p.polname'], 'join pg_policy p on p.polrelid = r.oid'),
  onRelation('trigger %2$I on %1$s', ['g.tgname'], 'join pg_trigger g on g.tgrelid = r.oid and not g.tgisinternal'),
  onRelation(
    'rule %2$I on %1$s',
    ['w.rulename'],
    `join pg_rewrite w on w.ev_class = r.oid and w.rulename <> '_RETURN'`,
  ),
  onRelation('statistics %2$I on %1$s', ['s.stxname'], 'join pg_statistic_ext s on s.stxrelid = r.oid'),
  onRelation('that %s.%I is virtual, not stored', ['a.attname'], `${COLUMN} where a.attgenerated = 'v'`),
  onRelation(
    'the sequence options of the identity %s.%I',
    ['a.attname'],
    `${COLUMN} join pg_depend d on d.classid = 'pg_class'::regclass and d.deptype = 'i' and d.refobjid = r.oid and d.refobjsubid = a.attnum
    join pg_sequence s on s.seqrelid = d.objid
    where (s.seqstart, s.seqincrement, s.seqmin, s.seqcycle) <> (1, 1, 1, false) or s.seqmax not in (32767, 2147483647, 9223372036854775807)`,
  ),
  onRelation(
    'constraint %2$I on %1$s: %3$s',
    ['k.conname', 'pg_get_constraintdef(k.oid, true)'],
    `${CONSTRAINT} where k.contype not in ('n', 't') and not ${IS_PLAIN_CONSTRAINT}`,
  ),
  onRelation(
    'options of constraint %2$I on %1$s: %3$s',
    ['k.conname', CONSTRAINT_OPTIONS],
    `${CONSTRAINT} where ${IS_PLAIN_CONSTRAINT} and ${CONSTRAINT_OPTIONS} <> ''`,
  ),
  onRelation(
    '%4$sindex %2$I on %1$s: %3$s',
    [
      'x.relname',
      `substring(pg_get_indexdef(x.oid, 0, true) from ' (USING .*)')`,
      `concat(case when not i.indisvalid then 'invalid ' end, case when i.indisunique then 'unique ' end)`,
    ],
    `${INDEX} where not ${BACKS_CONSTRAINT} and (not r.is_table or ${IS_EXOTIC_INDEX})`,
  ),
  onRelation('the storage parameters of index %2$I on %1$s', ['x.relname'], `${INDEX} where x.reloptions is not null`),
];

const FREE_STANDING = [
  `select p.pronamespace, null, format('%s %s', case p.prokind when 'p' then 'procedure' when 'a' then 'aggregate' else 'function' end, p.oid::regprocedure)
    from pg_proc p where ${isUsers('pg_proc', 'p.oid', 'p.pronamespace')}
      and not exists (select from pg_depend where classid = 'pg_proc'::regclass and objid = p.oid and deptype = 'i')`,
  `select t.typnamespace, null, format('%s %s', case t.typtype when 'd' then 'domain' when 'r' then 'range type' else 'composite type' end, t.oid::regtype)
    from pg_type t where ${isUsers('pg_type', 't.oid', 't.typnamespace')}
      and (t.typtype in ('d', 'r') or t.typrelid in (select oid from pg_class where relkind = 'c'))`,
  `select c.relnamespace, null, format('foreign table %s', c.oid::regclass)
    from pg_class c where c.relkind = 'f' and not c.relispartition and ${isUsers('pg_class', 'c.oid', 'c.relnamespace')}`,
  `select l.collnamespace, null, format('collation %I', l.collname)
    from pg_collation l where ${isUsers('pg_collation', 'l.oid', 'l.collnamespace')}`,
  `select e.extnamespace, null, format('that extension %I is in schema %s', e.extname, e.extnamespace::regnamespace)
    from pg_extension e where e.extrelocatable and ${schemaName('e.extnamespace')} <> 'pg_catalog'`,
];

/** One `Unexpressed` a row, as JSON. */
export const UNEXPRESSED = `
  select json_build_object('schema', ${schemaName('found.namespace')}, 'table', found.relation, 'description', found.description)
  from (${[...ON_RELATIONS, ...FREE_STANDING].join('\n  union all\n  ')}) found(namespace, relation, description)`;
