import { quoteLiteral } from '@keelson/postgres';
import type { Operation } from '../operations/operation';
import { type AddConstraint, addConstraintSql } from '../sql/constraint-sql';
import { dollarQuoted } from '../sql/sql-text';
import { refuse, release, restoring } from './ledger';
import { applyOptions } from './options-sql';

// In this PL/pgSQL, `kept` is the ledger's entry for the constraint or index that was dropped, or null.

/** The pieces of the statement, with the forerunner's clauses wherever the step has none of its own. */
export function addWithClauses(step: AddConstraint): string {
  const kept = (option: string): string => `kept -> 'options' ->> '${option}'`;
  const deferrable = 'deferrable' in step ? 'null' : kept('deferrable');
  if (step.kind === 'addPrimaryKey' || step.kind === 'addUniqueConstraint') {
    return `${dollarQuoted(addConstraintSql(step))}, ${deferrable}`;
  }
  const validity = step.notValid ? `coalesce(${kept('not valid')}, 'not valid')` : kept('not valid');
  const sql = addConstraintSql({ ...step, notValid: false });
  if (step.kind === 'addCheck') return `${dollarQuoted(sql)}, ${kept('no inherit')}, ${validity}`;

  // Postgres takes `match` before the actions, and a list of columns straight after `on delete set null`.
  const head = addConstraintSql(withoutOptions(step));
  const onDelete = step.onDelete ? quoteLiteral(`on delete ${step.onDelete}`) : kept('on delete');
  const columns = `(select '(' || string_agg(quote_ident(attname), ', ') || ')' from pg_attribute
      where attrelid = (kept ->> 'rel')::oid and kept -> 'options' -> 'on delete columns' @> to_jsonb(attnum) and ${onDelete} like '% set %')`;
  const declared = addConstraintSql({ ...step, onDelete: undefined, notValid: false }).slice(head.length);
  const onUpdate = 'onUpdate' in step ? 'null' : kept('on update');
  const pieces = [dollarQuoted(head), kept('match'), onDelete, columns, onUpdate, quoteLiteral(declared)];
  return [...pieces, deferrable, validity].join(',\n    ');
}

function withoutOptions(step: Operation<'addForeignKey'>): AddConstraint {
  const { kind, table, schema, name, columns, principal, principalColumns } = step;
  return { kind, table, schema, name, columns, principal, principalColumns };
}

/** Runs `add`, or else takes the heir for an index that is there, and gives it the entry's other options. */
export function inheriting(entry: string, heir: string, add?: string): string {
  const name = quoteLiteral(heir);
  const index = `pg_index i join pg_class x on x.oid = i.indexrelid where i.indrelid = (kept ->> 'rel')::oid and x.relname = ${name}`;
  const canBeKey = `i.indisunique and i.indpred is null and 0 = all(i.indoption::smallint[])`;
  const asConstraint = `if exists (select from ${index} and not exists (select from pg_constraint where conrelid = i.indrelid and conname = x.relname)
      and (${canBeKey} and (kept -> 'keeps_form' = 'true') or i.indisunique and kept -> 'options' ? 'deferrable')) then
      execute format('alter table %s add constraint %I unique using index %2$I %s', (kept ->> 'rel')::oid::regclass, ${name}, kept -> 'options' ->> 'deferrable');
    end if;`;
  return `declare
  kept jsonb := ${entry};
begin${add === undefined ? '' : `\n  ${add}`}
  if kept is null then return; end if;
  if exists (select from ${index} and i.indisunique and (kept -> 'options' ? 'include' and i.indnatts = i.indnkeyatts
      or kept -> 'options' ? 'nulls not distinct' and to_jsonb(i) ->> 'indnullsnotdistinct' <> 'true')) then
    ${refuse(`kept ->> 'label'`, `quote_literal(kept ->> 'name')`, `'they are part of its definition'`)}
  end if;
  ${restoring('kept', `${add === undefined ? asConstraint : ''}\n    ${applyOptions(`kept -> 'options'`, `kept ->> 'rel'`, name)}`)}
  ${release('kept')}
end`;
}
