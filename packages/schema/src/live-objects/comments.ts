import { sqlTokens } from '@keelson/model';
import { nameJson } from '../catalogue/scope';
import type { QualifiedName } from '../database-schema';
import type { LiveObject } from './live-object';

export interface LiveComment {
  readonly about: string;
  readonly type: string;
  readonly identity: string;
  readonly comment: string;
  readonly on?: QualifiedName;
  readonly isPlain?: boolean;
}

const ownerBy = (catalogue: string, query: string): string => `when '${catalogue}'::regclass then (${query})`;

export const COMMENTS = `
  select json_build_object('about', c.classoid::oid || ':' || c.objoid, 'type', named.type, 'identity', named.identity, 'comment', c.description,
    'on', case when r.oid is not null then ${nameJson('r.relname', 'r.relnamespace')} end,
    'isPlain', r.oid = c.objoid and c.classoid = 'pg_class'::regclass and not r.is_sql)
  from pg_description c
  left join owners r on r.oid = case c.classoid
    ${ownerBy('pg_class', 'select coalesce((select indrelid from pg_index where indexrelid = c.objoid), c.objoid)')}
    ${ownerBy('pg_constraint', 'select conrelid from pg_constraint where oid = c.objoid')}
    ${ownerBy('pg_trigger', 'select tgrelid from pg_trigger where oid = c.objoid')}
    ${ownerBy('pg_policy', 'select polrelid from pg_policy where oid = c.objoid')}
    ${ownerBy('pg_rewrite', 'select ev_class from pg_rewrite where oid = c.objoid')} end,
  lateral pg_identify_object(c.classoid, c.objoid, c.objsubid) named
  where case c.classoid
    when 'pg_namespace'::regclass then c.objoid >= 16384 or (c.objoid = 2200 and c.description <> 'standard public schema')
    when 'pg_extension'::regclass then c.objoid >= 16384 and c.description is distinct from (
      select comment from pg_available_extensions join pg_extension e on extname = name where e.oid = c.objoid)
    else c.objoid >= 16384 and c.classoid <> 'pg_largeobject'::regclass end`;

const KEYWORDS: Readonly<Record<string, string>> = {
  'table constraint': 'constraint',
  'domain constraint': 'constraint',
  'statistics object': 'statistics',
  'foreign-data wrapper': 'foreign data wrapper',
};

export function commentObject(
  { type, identity, comment, ...place }: LiveComment,
  defaultSchema: string | undefined,
): LiveObject {
  let target = withoutSchemas(identity, ['pg_catalog', defaultSchema]);
  const on = sqlTokens(target)[1];
  if (type === 'domain constraint' && on) target = `${target.slice(0, on.end)} domain${target.slice(on.end)}`;
  if (type === 'aggregate') target = target.replace(/\(\)$/, '(*)');
  const keyword = type.endsWith(' column') ? 'column' : (KEYWORDS[type] ?? type);
  return { ...place, declaration: { declares: 'comment', name: `${keyword} ${target}`, comment } };
}

/** `pg_identify_object` qualifies every name. */
function withoutSchemas(sql: string, schemas: readonly (string | undefined)[]): string {
  const tokens = sqlTokens(sql);
  return tokens.reduceRight((text, { name, start }, at) => {
    const isSchema = schemas.includes(name) && tokens[at + 1]?.text === '.' && tokens[at - 1]?.text !== '.';
    return isSchema ? text.slice(0, start) + text.slice(tokens[at + 1]?.end) : text;
  }, sql);
}
