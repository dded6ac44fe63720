import { quoteLiteral } from '@keelson/postgres';
import { doBlock } from '@keelson/schema';
import { displayName, type Operation, tableOf } from '../operations/operation';
import { isColumn, nameArray } from '../sql/catalogue-sql';
import { namesMadeBy } from '../sql/made-names';
import { operationSql } from '../sql/operation-sql';
import type { StepContext } from './step-context';

type Replacement = Operation<'replaceValues' | 'renameJsonKeys'>;

/** An index, check, view, policy or trigger that spells out a value or key would silently come to mean other rows. */
export function guardReplacement(step: Replacement, { later, beyond, discards }: StepContext): string[] {
  const words = wordsOf(step);
  if (words.length === 0) return operationSql(step);
  const following = [...later, ...beyond];
  const mended = following.flatMap((each) => (each.kind === 'alterObject' ? each.name : []));
  const spared = nameArray([...discards, ...mended, ...namesMadeBy(following.filter(({ kind }) => kind === 'sql'))]);
  const message =
    `The values in ${displayName(tableOf(step))}.${step.name} change, and %s would go on using the old ones. `.replace(
      /%(?!s would)/g,
      '%%',
    ) +
    "Make them anew with m.sql('…') in this migration, or if they are right as they are, give the migration `discards: [%s]`.";
  const check = doBlock(`declare
  stale record;
begin
  select string_agg(label, ' and ') as labels, string_agg(quote_literal(name), ', ') as names into stale from (
    select distinct coalesce(v.relname, x.relname, k.conname, p.polname, t.tgname, g.attname) as name,
      coalesce('view ' || v.oid::regclass, pg_describe_object(d.classid, d.objid, 0)) as label,
      concat_ws(' ', pg_get_viewdef(v.oid), pg_get_expr(i.indpred, i.indrelid), pg_get_expr(i.indexprs, i.indrelid), pg_get_expr(k.conbin, k.conrelid),
        pg_get_expr(p.polqual, p.polrelid), pg_get_expr(p.polwithcheck, p.polrelid), pg_get_triggerdef(t.oid), pg_get_expr(e.adbin, e.adrelid)) as definition
    from (select attrelid as rel, attnum as number from pg_attribute where ${isColumn(step)}) own
    join pg_depend d on d.refclassid = 'pg_class'::regclass and d.refobjid = rel and d.refobjsubid = number
    left join (pg_rewrite w join pg_class v on v.oid = w.ev_class and v.relkind in ('v', 'm')) on d.classid = 'pg_rewrite'::regclass and w.oid = d.objid
    left join (pg_index i join pg_class x on x.oid = i.indexrelid) on d.classid = 'pg_class'::regclass and x.oid = d.objid
    left join pg_constraint k on d.classid = 'pg_constraint'::regclass and k.oid = d.objid
    left join pg_policy p on d.classid = 'pg_policy'::regclass and p.oid = d.objid
    left join pg_trigger t on d.classid = 'pg_trigger'::regclass and t.oid = d.objid
    left join (pg_attrdef e join pg_attribute g on g.attrelid = e.adrelid and g.attnum = e.adnum and g.attgenerated <> '')
      on d.classid = 'pg_attrdef'::regclass and e.oid = d.objid) users
  where name <> all(${spared}) and definition ~ ${quoteLiteral(words.map(patternOf).join('|'))};
  if stale.labels is not null then
    raise exception using message = format(${quoteLiteral(message)}, stale.labels, stale.names);
  end if;
end`);
  return [check, ...operationSql(step)];
}

/** A number that is new counts too, since it may bound a range. */
function wordsOf(step: Replacement): string[] {
  if (step.kind === 'renameJsonKeys') return Object.keys(step.keys);
  if (!step.checkUses) return [];
  const words = [...Object.keys(step.values), ...Object.values(step.values).filter(isNumber)];
  return step.path ? words.map((word) => word.replace(/^"(.*)"$/s, '$1')) : words;
}

function isNumber(word: string): boolean {
  return /^-?\d+(?:\.\d+)?$/.test(word);
}

/** Text stands in quotes, or in the literal of an array or a path. */
function patternOf(word: string): string {
  const escaped = word.replaceAll("'", "''").replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return isNumber(word) ? `(?<![\\w.])${escaped}(?![\\w.])` : `['"{,]${escaped}['"},]`;
}
