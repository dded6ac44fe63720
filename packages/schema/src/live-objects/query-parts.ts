import { isUsers, nameJson, schemaName } from '../catalogue/scope';

// SQL that the queries for objects share. Arguments are SQL, and each query gives one `LiveObject` a row, as JSON.

/** Defines `owners`: `relations`, partitions and foreign tables. `is_sql` marks those that no `TableSchema` can describe. */
export const OWNERS = `owners as materialized (
  select c.*, c.oid::regclass::text as title,
    c.relispartition or c.relkind = 'f' or c.reloftype <> 0 or exists (select from pg_inherits where inhrelid = c.oid) as is_sql
  from pg_class c
  where c.oid in (select oid from relations)
    or ((c.relispartition and c.relkind in ('r', 'p') or c.relkind = 'f' and not c.relispartition)
      and ${isUsers('pg_class', 'c.oid', 'c.relnamespace')}))`;

/** The `on` of an object of the owner `r`. */
export const ON = `'on', ${nameJson('r.relname', 'r.relnamespace')}`;

export const COLUMN = 'join pg_attribute a on a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped';

export function idOf(catalogue: string, oid: string): string {
  return `'${catalogue}'::regclass::oid || ':' || ${oid}`;
}

/** Whether the object is neither Postgres's own, nor an extension's, nor a part of another. */
export function isOwn(catalogue: string, oid: string): string {
  return `${oid} >= 16384 and not exists (
    select from pg_depend where classid = '${catalogue}'::regclass and objid = ${oid} and objsubid = 0 and deptype in ('e', 'i'))`;
}

/** A name as SQL spells it, with its schema unless that is the default one. */
export function titleOf(name: string, namespace: string): string {
  return `concat(quote_ident(${schemaName(namespace)}) || '.', quote_ident(${name}))`;
}

/** The items that are not null, with commas between them. */
export function listOf(...items: readonly string[]): string {
  return `concat_ws(', ', ${items.join(',\n    ')})`;
}

/** Storage parameters or a wrapper's options, or null for none. */
export function optionsOf(options: string, pattern = '%I = %L'): string {
  return `(select string_agg(format('${pattern}', option_name, option_value), ', ') from pg_options_to_table(${options}))`;
}

interface Standalone {
  readonly type: string;
  /** Its catalogue, which `from` joins as `o`. */
  readonly catalogue: string;
  readonly name: string;
  readonly namespace?: string;
  readonly arguments?: string;
  /** What `create` and `drop` call it, if that is more than its name. */
  readonly title?: string;
  /** What follows its name in `create`. */
  readonly definition: string;
  readonly create?: string;
  readonly from?: string;
  readonly where?: string;
}

/** The objects of a kind that belongs to no table. */
export function standalone(kind: Standalone): string {
  const { type, catalogue, name, namespace } = kind;
  const own = namespace ? titleOf(name, namespace) : `quote_ident(${name})`;
  return `select json_build_object('id', ${idOf(catalogue, 'o.oid')}, 'declaration', json_build_object(
    'declares', 'sql', 'type', '${type}', 'name', ${name}, 'schema', ${namespace ? schemaName(namespace) : 'null'},
    'arguments', ${kind.arguments ?? 'null'},
    'create', concat(${kind.create ?? `'create ${type} ' || ${own}`}, ${kind.definition}),
    'drop', 'drop ${type} ' || ${kind.title ?? own}))
  from ${catalogue} o ${kind.from ?? ''}
  where ${isOwn(catalogue, 'o.oid')} and ${namespace ? isUsers(catalogue, 'o.oid', namespace) : 'true'} and ${kind.where ?? 'true'}`;
}

interface Attached {
  readonly type?: string;
  readonly name: string;
  readonly create: string;
  readonly drop: string;
  readonly id?: string;
  readonly about?: string;
  /** What follows `from owners r`. */
  readonly from: string;
}

/** The objects of a kind that belongs to a table or a view. Without a type, they are settings. */
export function attached({
  type = 'setting',
  name,
  create,
  drop,
  id = 'null',
  about = 'null',
  from,
}: Attached): string {
  return `select json_build_object('id', ${id}, 'about', ${about}, ${ON}, 'declaration', json_build_object(
    'declares', 'sql', 'type', '${type}', 'name', ${name}, 'create', ${create}, 'drop', ${drop}))
  from owners r ${from}`;
}
