import { createHash } from 'node:crypto';
import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import { doBlock, quoteName } from '@keelson/schema';
import { type ObjectStep, remakeKey } from '../operations/object-steps';
import { additionsToPart } from './part-additions';

// Dropping an object takes along what was added to it by hand. The statements that put that back wait in a setting.

const REFRESH = 'refresh materialized view';

function role(oid: string): string {
  return `case ${oid} when 0 then 'public' else ${oid}::regrole::text end`;
}

/** The arguments are SQL. `target` gives the text after `on`. */
function grants(acl: string, target: string, columns = `''`): string {
  return `select format('grant %s %s on %s to %s %s', g.privilege_type, ${columns}, ${target}, ${role('g.grantee')},
      case when g.is_grantable then 'with grant option' end) from aclexplode(${acl}) g`;
}

function comment(target: string, text: string): string {
  return `select format('comment on %s is %L', ${target}, ${text}) where ${text} is not null`;
}

function forEach(from: string, ...queries: string[]): string {
  return `select kept from ${from}, lateral (${queries.join('\n    union all ')}) own(kept)`;
}

const VIEW = 'c.oid::regclass::text';
const ROUTINE = `'routine ' || p.oid::regprocedure`;

function additionsToView(step: ObjectStep): string {
  return forEach(
    `(select * from pg_class where oid = ${quoteLiteral(quoteName(step))}::regclass) c`,
    `select format('alter table %s owner to %s', ${VIEW}, c.relowner::regrole)`,
    grants(`coalesce(c.relacl, acldefault('r', c.relowner))`, VIEW),
    comment(`'view ' || ${VIEW}`, `obj_description(c.oid, 'pg_class')`),
    forEach(
      '(select * from pg_attribute where attrelid = c.oid and attnum > 0) a',
      grants('a.attacl', VIEW, `format('(%I)', a.attname)`),
      comment(`format('column %s.%I', ${VIEW}, a.attname)`, 'col_description(c.oid, a.attnum)'),
      `select format('alter view %s alter %I set default %s', ${VIEW}, a.attname, pg_get_expr(adbin, adrelid))
      from pg_attrdef where adrelid = c.oid and adnum = a.attnum`,
    ),
    forEach(
      '(select * from pg_trigger where tgrelid = c.oid) t',
      'select pg_get_triggerdef(t.oid)',
      comment(`format('trigger %I on %s', tgname, ${VIEW})`, `obj_description(t.oid, 'pg_trigger')`),
    ),
    forEach(
      '(select * from pg_index where indrelid = c.oid) i',
      'select pg_get_indexdef(indexrelid)',
      comment(`'index ' || indexrelid::regclass`, `obj_description(indexrelid, 'pg_class')`),
    ),
    `select pg_get_ruledef(oid) from pg_rewrite where ev_class = c.oid and rulename <> '_RETURN'`,
    'select pg_get_statisticsobjdef(oid) from pg_statistic_ext where stxrelid = c.oid',
    `select '${REFRESH} ' || ${VIEW} where c.relkind = 'm' and c.relispopulated`,
  );
}

/** All of the name, since only Postgres can tell which one a list of arguments means. */
function routinesNamed({ name, schema }: ObjectStep): string {
  const isPlaced =
    schema === undefined
      ? 'pg_function_is_visible(oid)'
      : `pronamespace = ${quoteLiteral(quoteIdentifier(schema))}::regnamespace`;
  return `(select * from pg_proc where proname = ${quoteLiteral(name)} and ${isPlaced}) p`;
}

function settingOf(step: ObjectStep): string {
  return `'keelson.kept_${createHash('sha256').update(remakeKey(step)).digest('hex').slice(0, 16)}'`;
}

function isView({ type }: ObjectStep): boolean {
  return type === 'view' || type === 'materialized view';
}

function isRoutine({ type }: ObjectStep): boolean {
  return ['function', 'procedure', 'aggregate'].includes(type);
}

/** Drops an object that a later step creates again, and notes what must be put back then. */
export function dropKeepingAdditions(step: ObjectStep): string[] {
  const keep = (statements: string): string => `perform set_config(${settingOf(step)}, ${statements}::text, true);`;
  if (isView(step)) return [doBlock(`begin\n  ${keep(`array(${additionsToView(step)})`)}\nend`), step.sql];
  const part = additionsToPart(step);
  if (part !== undefined) return [doBlock(`begin\n  ${keep(`array(${part})`)}\nend`), step.sql];
  if (!isRoutine(step)) return [step.sql];
  const additions = forEach(
    '(select) one',
    `select format('alter %s owner to %s', ${ROUTINE}, p.proowner::regrole)`,
    grants(`coalesce(p.proacl, acldefault('f', p.proowner))`, ROUTINE),
    comment(ROUTINE, `obj_description(p.oid, 'pg_proc')`),
  );
  return [
    doBlock(`declare
  additions constant jsonb := (select jsonb_object_agg(p.oid, array(${additions})) from ${routinesNamed(step)});
begin
  execute ${quoteLiteral(step.sql)};
  ${keep(`array(select jsonb_array_elements_text(value) from jsonb_each(additions) where not exists (select from pg_proc where oid = key::oid))`)}
end`),
  ];
}

/** Gives an object that was just created again exactly the rights that it had, and the rest that was kept. */
export function restoreAdditions(step: ObjectStep): string[] {
  const isPart = additionsToPart(step) !== undefined;
  if (!isView(step) && !isRoutine(step) && !isPart) return [];
  const revokes = isView(step)
    ? `select distinct format('revoke all on %s from %s', ${VIEW}, ${role('g.grantee')})
      from pg_class c, aclexplode(c.relacl) g where c.oid = ${quoteLiteral(quoteName(step))}::regclass`
    : `select distinct format('revoke all on %s from %s', ${ROUTINE}, ${role('g.grantee')})
      from ${routinesNamed(step)}, aclexplode(coalesce(p.proacl, acldefault('f', p.proowner))) g
      where kept[1] = any (select format('alter %s owner to %s', ${ROUTINE}, oid::regrole) from pg_roles)`;
  const isFilled = step.type === 'view' || !/\bwith\s+no\s+data\s*$/i.test(step.sql);
  const refusal = `What was added by hand to the ${step.type} ${step.name} does not fit its new definition. Remove it before this step`;
  return [
    doBlock(`declare
  kept constant text[] := nullif(current_setting(${settingOf(step)}, true), '');
  statement text;
begin
  if kept is null then return; end if;
  foreach statement in array ${isPart ? '' : `array(${revokes}) || `}kept loop
    ${isFilled ? `continue when statement like '${REFRESH} %';` : ''}
    ${step.type === 'materialized view' ? `statement := regexp_replace(statement, '^comment on view', 'comment on materialized view');` : ''}
    begin
      execute statement;
    exception when undefined_column or undefined_function or datatype_mismatch or wrong_object_type then
      raise exception using message = format('%s: %s (%s)', ${quoteLiteral(refusal)}, statement, sqlerrm);
    end;
  end loop;
end`),
  ];
}
