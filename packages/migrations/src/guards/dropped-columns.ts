import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import { doBlock } from '@keelson/schema';
import type { Operation } from '../operations/operation';
import { grantsOf, isColumn, nameArray } from '../sql/catalogue-sql';
import { namesMadeBy } from '../sql/made-names';
import { operationSql } from '../sql/operation-sql';
import { ENTRIES, keep, refuse, restoring } from './ledger';
import { applyOptions, optionsOf } from './options-sql';
import { type StepContext, stepsOn } from './step-context';

// With a column, Postgres silently drops every index, constraint and statistics object that uses it. The model's own
// are gone by then, so whatever is left was made by hand.

type DropColumn = Operation<'dropColumn'>;

export function guardDropColumn(step: DropColumn, { earlier, later, beyond, discards }: StepContext): string[] {
  const following = stepsOn(step, [...later, ...beyond]);
  // Any new computed column may be this one under another name.
  const heirs = following.filter(
    (each): each is Operation<'addColumn'> =>
      each.kind === 'addColumn' &&
      (each.computedSql !== undefined || (step.computed === true && each.name === step.name)),
  );
  const spared = nameArray([...discards, ...namesMadeBy([...later, ...beyond].filter(({ kind }) => kind === 'sql'))]);
  const dependents = `select * from (${dependentsOf(step)}) dependent where name <> all(${spared})`;
  const drop = operationSql(step);
  if (heirs.length === 0) {
    const going = [...earlier, step, ...following].flatMap((each) => (each.kind === 'dropColumn' ? each.name : []));
    const reason = `it also covers columns that stay, and would go with ${step.name}`;
    const isForeign = `name <> all(${nameArray(namesMadeBy(earlier))})`;
    return [refusing(`${dependents} and ${isForeign} and not columns <@ ${nameArray(going)}`, reason), ...drop];
  }

  const settings = `select * from (${settingsOf(step, heirs)}) own where definition <> '' and name <> all(${nameArray(discards)})`;
  const all = `${dependents} union all ${settings}`;
  // A definition is text, which a rename would outdate.
  const isRenamed = following.some(({ kind }) => ['renameTable', 'moveTable', 'renameColumn'].includes(kind));
  if (!isRenamed && heirs.some((heir) => heir.name === step.name && later.includes(heir))) {
    const entries = `select dependent.*, 'dependent' as kind, live.options from (${all}) dependent,
      lateral (${optionsOf('select dependent.rel, dependent.name')}) live`;
    return [doBlock(`begin\n  ${keep(entries)}\nend`), ...drop];
  }
  return [refusing(all, `${step.name} is dropped, and does not come back under the same names`), ...drop];
}

/** Makes again what went with the columns that these steps make anew. It comes last, since one thing may need several. */
export function restoreDependents(steps: readonly Operation[]): string[] {
  const isRemade = (step: Operation, index: number): boolean =>
    step.kind === 'dropColumn' &&
    steps.slice(index).some((each) => each.kind === 'addColumn' && each.name === step.name);
  if (!steps.some(isRemade)) return [];
  const options = applyOptions(`kept -> 'options'`, `kept ->> 'rel'`, `kept ->> 'name'`);
  return [
    doBlock(`declare
  kept jsonb;
begin
  for kept in select entry from ${ENTRIES} where entry ->> 'kind' = 'dependent' order by entry ->> 'definition' like '%FOREIGN KEY%' loop
  ${restoring('kept', `execute kept ->> 'definition';\n    ${options}`)}
  end loop;
end`),
  ];
}

function refusing(query: string, reason: string): string {
  return doBlock(`declare
  lost record;
begin
  select string_agg(label, ' and ') as labels, string_agg(quote_literal(name), ', ') as names into lost from (${query}) seen;
  if lost.labels is not null then
    ${refuse('lost.labels', 'lost.names', quoteLiteral(reason))}
  end if;
end`);
}

/** Partitions and child tables lose the column too, and may have things of their own on it. */
function dependentsOf(step: DropColumn): string {
  return `with recursive family(rel) as (
      select attrelid from pg_attribute where ${isColumn(step)} union select inhrelid from pg_inherits join family on inhparent = rel)
    select distinct rel, coalesce(x.relname, k.conname, s.stxname) as name, pg_describe_object(d.classid, d.objid, 0) as label,
      coalesce(replace(pg_get_indexdef(x.oid), ' ON ONLY ', ' ON '), pg_get_statisticsobjdef(s.oid),
        format('alter table %s add constraint %I %s', rel::regclass, coalesce(k.conname, ''), pg_get_constraintdef(k.oid))) as definition,
      array(select attname from pg_depend join pg_attribute on attrelid = refobjid and attnum = refobjsubid
        where classid = d.classid and objid in (d.objid, k.conindid) and refobjid = rel order by 1) as columns
    from family
    join pg_attribute a on a.attrelid = rel and a.attname = ${quoteLiteral(step.name)}
    join pg_depend d on d.refclassid = 'pg_class'::regclass and d.refobjid = rel and d.refobjsubid = a.attnum and d.deptype = 'a'
    left join pg_class x on d.classid = 'pg_class'::regclass and x.oid = d.objid and x.relkind in ('i', 'I') and not x.relispartition
    left join pg_constraint k on d.classid = 'pg_constraint'::regclass and k.oid = d.objid and k.contype <> 'n' and k.conislocal
    left join pg_statistic_ext s on d.classid = 'pg_statistic_ext'::regclass and s.oid = d.objid
    where coalesce(x.oid, k.oid, s.oid) is not null`;
}

/** The column's own comment, grants and settings, in the shape of a dependent. */
function settingsOf(step: DropColumn, heirs: readonly Operation<'addColumn'>[]): string {
  const column = quoteLiteral(quoteIdentifier(step.name));
  const set = `'alter table ' || attrelid::regclass || ' alter column ' || ${column} || ' set '`;
  const comment = `'comment on column ' || attrelid::regclass || '.' || ${column} || ' is ' || quote_literal(col_description(attrelid, attnum))`;
  return `select attrelid as rel, attname as name, format('the comment, grants or settings of column %I', attname) as label,
      concat_ws('; ', ${heirs.some((heir) => heir.comment !== undefined) ? 'null' : comment},
        ${grantsOf('attacl', 'attrelid::regclass', `' (' || ${column} || ')'`)},
        ${set} || 'statistics ' || nullif(attstattarget, -1),
        ${set} || '(' || array_to_string(attoptions, ', ') || ')',
        ${set} || 'storage ' || case nullif(attstorage, typstorage) when 'p' then 'plain' when 'e' then 'external' when 'm' then 'main' when 'x' then 'extended' end,
        ${set} || 'compression ' || case attcompression when 'p' then 'pglz' when 'l' then 'lz4' end) as definition,
      array[attname] as columns
    from pg_attribute join pg_type on oid = atttypid where ${isColumn(step)}`;
}
