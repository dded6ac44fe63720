/**
 * A query for what a constraint or index has that a model may leave unsaid. `objects` gives rows of `rel`, the table's
 * oid, and `name`. Of the options, the first are clauses of `add constraint`, and the others are set afterwards.
 */
export function optionsOf(objects: string): string {
  return `select o.rel, o.name, k.confrelid as principal,
      case when k.contype in ('c', 'f', 'p') then k.contype::text else 'i' end as kind,
      coalesce(k.conkey, array(select unnest((i.indkey::smallint[])[:i.indnkeyatts - 1]))) as columns,
      k.contype = 'u' as is_constraint,
      jsonb_strip_nulls(jsonb_build_object(
        'match', case k.confmatchtype when 'f' then 'match full' end,
        'on update', 'on update ' || case k.confupdtype when 'c' then 'cascade' when 'r' then 'restrict' when 'n' then 'set null' when 'd' then 'set default' end,
        'on delete', case k.confdeltype when 'd' then 'on delete set default' end,
        'on delete columns', nullif(to_jsonb(k) -> 'confdelsetcols', 'null'),
        'deferrable', case when k.condeferred then 'deferrable initially deferred' when k.condeferrable then 'deferrable' end,
        'no inherit', case when k.contype = 'c' and k.connoinherit then 'no inherit' end,
        'not valid', case when to_jsonb(k) ->> 'conenforced' = 'false' then 'not enforced' when not k.convalidated then 'not valid' end,
        'include', case when k.oid is not null and i.indnatts > i.indnkeyatts then true end,
        'nulls not distinct', case when k.oid is not null and to_jsonb(i) ->> 'indnullsnotdistinct' = 'true' then true end,
        'comment', obj_description(k.oid, 'pg_constraint'),
        'index comment', obj_description(x.oid, 'pg_class'),
        'storage parameters', (select string_agg(format('%I = %L', option_name, option_value), ', ') from pg_options_to_table(x.reloptions)),
        'tablespace', (select spcname from pg_tablespace where oid = x.reltablespace),
        'cluster', nullif(i.indisclustered, false),
        'replica identity', nullif(i.indisreplident, false))) as options
    from (${objects}) o
    left join pg_constraint k on k.conrelid = o.rel and k.conname = o.name
    left join (pg_index i join pg_class x on x.oid = i.indexrelid)
      on i.indrelid = o.rel and x.relname = o.name and (k.oid is null or k.contype in ('p', 'u', 'x'))`;
}

/** Gives the constraint or index `name` of `rel` those of the JSON `options` that can be set afterwards. All are SQL. */
export function applyOptions(options: string, rel: string, name: string): string {
  return `execute (select concat_ws('; ',
        case when has_constraint then format('comment on constraint %I on %s is ', name, rel) else format('comment on index %s is ', own) end
          || quote_literal(o ->> 'comment'),
        'comment on index ' || own || ' is ' || quote_literal(o ->> 'index comment'),
        'alter index ' || own || ' set (' || (o ->> 'storage parameters') || ')',
        'alter index ' || own || ' set tablespace ' || quote_ident(o ->> 'tablespace'),
        case when o ? 'cluster' then format('alter table %s cluster on %I', rel, name) end,
        case when o ? 'replica identity' then format('alter table %s replica identity using index %I', rel, name) end)
      from (select ${options} as o, (${rel})::oid::regclass as rel, (${name})::name as name) given, lateral (select
        (select indexrelid::regclass::text from pg_index join pg_class on oid = indexrelid where indrelid = rel and relname = name) as own,
        exists (select from pg_constraint where conrelid = rel and conname = name) as has_constraint) live);`;
}
