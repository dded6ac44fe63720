import { schemaName } from '../catalogue/scope';
import { attached, idOf, isOwn, listOf, optionsOf, standalone, titleOf } from './query-parts';
import { functionOption } from './routine-queries';

const SCHEMAS = `
  select json_build_object('id', ${idOf('pg_namespace', 'o.oid')}, 'declaration', json_build_object(
    'declares', 'sql', 'type', 'schema', 'name', o.nspname, 'create', format('create schema if not exists %I', o.nspname), 'drop', ''))
  from pg_namespace o
  where ${isOwn('pg_namespace', 'o.oid')} and o.nspname !~ '^pg_' and o.nspname <> 'public' and ${schemaName('o.oid')} is not null`;

function textSearch(kind: string, catalogue: string, prefix: string, definition: string): string {
  return standalone({
    type: `text search ${kind}`,
    catalogue,
    name: `o.${prefix}name`,
    namespace: `o.${prefix}namespace`,
    definition,
  });
}

const bracketed = (...items: string[]): string => `format(' (%s)', ${listOf(...items)})`;

const TEXT_SEARCH = [
  textSearch(
    'parser',
    'pg_ts_parser',
    'prs',
    bracketed(
      functionOption('start', 'o.prsstart'),
      functionOption('gettoken', 'o.prstoken'),
      functionOption('"end"', 'o.prsend'),
      functionOption('headline', 'o.prsheadline'),
      functionOption('lextypes', 'o.prslextype'),
    ),
  ),
  textSearch(
    'template',
    'pg_ts_template',
    'tmpl',
    bracketed(functionOption('init', 'o.tmplinit'), functionOption('lexize', 'o.tmpllexize')),
  ),
  textSearch(
    'dictionary',
    'pg_ts_dict',
    'dict',
    bracketed(
      `(select 'template = ' || ${titleOf('tmplname', 'tmplnamespace')} from pg_ts_template where oid = o.dicttemplate)`,
      'o.dictinitoption',
    ),
  ),
  textSearch(
    'configuration',
    'pg_ts_config',
    'cfg',
    `
    (select format(' (parser = %s)', ${titleOf('prsname', 'prsnamespace')}) from pg_ts_parser where oid = o.cfgparser),
    (select string_agg(format(E';\\nalter text search configuration %s add mapping for %s with %s', o.oid::regconfig, tokens, dictionaries), '' order by tokens)
      from (select string_agg(quote_ident(alias), ', ' order by tokid) as tokens, dictionaries from (
        select t.tokid, t.alias, string_agg(m.mapdict::regdictionary::text, ', ' order by m.mapseqno) as dictionaries
        from pg_ts_config_map m join ts_token_type(o.cfgparser) t on t.tokid = m.maptokentype
        where m.mapcfg = o.oid group by 1, 2) each_token group by dictionaries) mappings)`,
  ),
];

const WRAPPERS = standalone({
  type: 'foreign data wrapper',
  catalogue: 'pg_foreign_data_wrapper',
  name: 'o.fdwname',
  definition: `' handler ' || nullif(o.fdwhandler, 0)::regproc, ' validator ' || nullif(o.fdwvalidator, 0)::regproc,
    ' options (' || ${optionsOf('o.fdwoptions', '%I %L')} || ')'`,
});

const SERVERS = standalone({
  type: 'server',
  catalogue: 'pg_foreign_server',
  name: 'o.srvname',
  definition: `' type ' || quote_literal(o.srvtype), ' version ' || quote_literal(o.srvversion),
    (select ' foreign data wrapper ' || quote_ident(fdwname) from pg_foreign_data_wrapper where oid = o.srvfdw),
    ' options (' || ${optionsOf('o.srvoptions', '%I %L')} || ')'`,
});

const ACCESS_METHODS = standalone({
  type: 'access method',
  catalogue: 'pg_am',
  name: 'o.amname',
  definition: `' type ', case o.amtype when 'i' then 'index' else 'table' end, ' handler ', o.amhandler`,
});

const LANGUAGES = standalone({
  type: 'language',
  catalogue: 'pg_language',
  name: 'o.lanname',
  create: `format('create %slanguage %I', case when o.lanpltrusted then 'trusted ' end, o.lanname)`,
  definition: `' handler ', o.lanplcallfoid::regproc, ' inline ' || nullif(o.laninline, 0)::regproc, ' validator ' || nullif(o.lanvalidator, 0)::regproc`,
});

/** The verb for a trigger's or a rule's state. */
export function stateVerb(column: string): string {
  return `case ${column} when 'D' then 'disable' when 'A' then 'enable always' when 'R' then 'enable replica' else 'enable' end`;
}

const EVENT_TRIGGERS = standalone({
  type: 'event trigger',
  catalogue: 'pg_event_trigger',
  name: 'o.evtname',
  definition: `' on ', o.evtevent, (select ' when tag in (' || string_agg(quote_literal(tag), ', ') || ')' from unnest(o.evttags) tag),
    ' execute function ', o.evtfoid::regprocedure,
    case when o.evtenabled <> 'O' then format(E';\\nalter event trigger %I %s', o.evtname, ${stateVerb('o.evtenabled')}) end`,
});

/** Schemas, lists of columns and row filters came with Postgres 15. */
function publications(version: number): string[] {
  const schemas = `(select ' for tables in schema ' || string_agg(pnnspid::regnamespace::text, ', ') from pg_publication_namespace where pnpubid = o.oid)`;
  const narrowing = `(select ' (' || string_agg(quote_ident(attname), ', ' order by attnum) || ')'
    from pg_attribute where attrelid = r.oid and attnum = any (m.prattrs)), ' where (' || pg_get_expr(m.prqual, r.oid) || ')'`;
  const actions = ['insert', 'update', 'delete', 'truncate'].map(
    (action) => `case when o.pub${action} then '${action}' end`,
  );
  return [
    standalone({
      type: 'publication',
      catalogue: 'pg_publication',
      name: 'o.pubname',
      definition: `case when o.puballtables then ' for all tables' end, ${version >= 15 ? schemas : 'null'}, ' with', ${bracketed(
        `'publish = ' || quote_literal(${listOf(...actions)})`,
        `case when o.pubviaroot then 'publish_via_partition_root = true' end`,
        `case when to_jsonb(o) ->> 'pubgencols' = 's' then 'publish_generated_columns = stored' end`,
      )}`,
    }),
    attached({
      type: 'publication table',
      id: idOf('pg_publication_rel', 'm.oid'),
      name: 'p.pubname',
      create: `concat(format('alter publication %I add table only %s', p.pubname, r.title), ${version >= 15 ? narrowing : 'null'})`,
      drop: `format('alter publication %I drop table only %s', p.pubname, r.title)`,
      from: 'join pg_publication_rel m on m.prrelid = r.oid join pg_publication p on p.oid = m.prpubid',
    }),
  ];
}

/** Objects of the database as a whole, and those of text search. `version` is Postgres's major one. */
export function databaseQueries(version: number): string[] {
  return [
    SCHEMAS,
    ...TEXT_SEARCH,
    WRAPPERS,
    SERVERS,
    ACCESS_METHODS,
    LANGUAGES,
    EVENT_TRIGGERS,
    ...publications(version),
  ];
}
