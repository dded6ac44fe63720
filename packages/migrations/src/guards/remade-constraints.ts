import { quoteLiteral } from '@keelson/postgres';
import { doBlock } from '@keelson/schema';
import { type Operation, tableOf } from '../operations/operation';
import { nameArray, relation } from '../sql/catalogue-sql';
import { operationSql } from '../sql/operation-sql';
import { namesIn } from '../sql/sql-text';
import { addWithClauses, inheriting } from './inherited-options';
import { ENTRIES, keep, refuse } from './ledger';
import { optionsOf } from './options-sql';
import { type StepContext, stepsOn } from './step-context';

// A constraint or index that is dropped hands its options to its heir: the one of the same kind that the migration then
// adds to the same table, on the same columns or under the same name.

const KINDS = { addPrimaryKey: 'p', addUniqueConstraint: 'i', createIndex: 'i', addForeignKey: 'f', addCheck: 'c' };

type Drop = Operation<'dropConstraint' | 'dropIndex'>;
type Heir = Operation<keyof typeof KINDS>;

export function isDrop(step: Operation): step is Drop {
  return step.kind === 'dropConstraint' || step.kind === 'dropIndex';
}

export function mayInherit(step: Operation): step is Heir {
  return Object.hasOwn(KINDS, step.kind);
}

/** An index is dropped by its name alone, so only the catalogue can tell which of these are on its table. */
function possibleHeirs(drop: Drop, steps: readonly Operation[]): Heir[] {
  if (drop.kind === 'dropConstraint') return stepsOn(drop, steps).filter(mayInherit);
  return steps.filter(mayInherit).filter(({ kind }) => KINDS[kind] === 'i');
}

export function guardDrop(step: Drop, { later, beyond, discards }: StepContext): string[] {
  if (discards.includes(step.name)) return operationSql(step);
  const name = `${quoteLiteral(step.name)}::name as name`;
  const object =
    step.kind === 'dropConstraint'
      ? `select ${relation(tableOf(step))}::oid as rel, ${name}`
      : `select indrelid as rel, ${name} from pg_index where indexrelid = ${relation(step)}`;
  // Where the model has an index and the database a constraint, `on conflict on constraint` may rely on that.
  const keepsForm = step.kind === 'dropIndex' ? 'is_constraint' : 'false';
  const entries = `select *, ${keepsForm} as keeps_form, format('the options of %I (%s)', name,
      (select string_agg(key, ', ') from jsonb_object_keys(options) key)) as label
    from (${optionsOf(object)}) live where options <> '{}' or ${keepsForm}`;
  if (step.kind === 'dropIndex' && step.replacedBy !== undefined) {
    const heir = inheriting(`(select to_jsonb(seen) from (${entries}) seen)`, step.replacedBy);
    return [doBlock(heir), ...operationSql(step)];
  }
  const isInherited = possibleHeirs(step, [...later, ...beyond]).length > 0;
  return [...(isInherited ? [doBlock(`begin\n  ${keep(entries)}\nend`)] : []), ...operationSql(step)];
}

export function guardHeir(step: Heir, { earlier }: StepContext): string[] {
  const steps = [...earlier, step];
  const follows = (drop: Operation, index: number): boolean =>
    isDrop(drop) && possibleHeirs(drop, steps.slice(index + 1)).includes(step);
  if (!earlier.some(follows)) return operationSql(step);

  const disturbs = ({ kind }: Operation): boolean => /^(?:rename|alterColumnType|dropColumn)/.test(kind);
  const entry = entryFor(step, step.kind !== 'addCheck' || earlier.some(disturbs));
  if (step.kind === 'createIndex') return [...operationSql(step), doBlock(inheriting(entry, step.name))];
  const add = `execute concat_ws(' ', ${addWithClauses(step)});`;
  // What the step spells out is the model's to decide.
  const unsaid = 'nullsNotDistinct' in step ? `(${entry}) #- '{options,nulls not distinct}'` : entry;
  return [doBlock(inheriting(unsaid, step.name, add))];
}

/** Nothing is handed from one transaction to the next, so what still waits for an heir there would be lost. */
export function refuseUninherited(steps: readonly Operation[], beyond: readonly Operation[]): string[] {
  const heirs = new Set(steps.filter(isDrop).flatMap((drop) => possibleHeirs(drop, [...steps, ...beyond])));
  const entries = beyond.filter(mayInherit).flatMap((step) => (heirs.has(step) ? entryFor(step, true) : []));
  if (entries.length === 0) return [];
  return [
    doBlock(`declare
  kept jsonb := coalesce(${entries.join(', ')});
begin
  if kept -> 'options' <> '{}' then
    ${refuse(`kept ->> 'label'`, `quote_literal(kept ->> 'name')`, `'it is made anew in a later transaction'`)}
  end if;
end`),
  ];
}

/** The entry of the heir's forerunner. Without `byColumns`, that must have had the same name. */
function entryFor(step: Heir, byColumns: boolean): string {
  const table = relation(tableOf(step));
  const names =
    step.kind === 'addCheck'
      ? namesIn(step.sql)
      : step.columns.map((each) => (typeof each === 'string' ? each : each.name));
  const isNamed = `entry ->> 'name' = ${quoteLiteral(step.name)}::name`;
  const principal =
    step.kind === 'addForeignKey' ? ` and (entry ->> 'principal')::oid = ${relation(step.principal)}` : '';
  return `(select entry from ${ENTRIES}, lateral (select
      array(select attnum::integer from pg_attribute where attrelid = ${table} and attname = any(${nameArray(names)})) as new,
      array(select attnum::integer from pg_attribute where attrelid = ${table} and entry -> 'columns' @> to_jsonb(attnum) and not attisdropped) as old) own
    where (entry ->> 'rel')::oid = ${table} and entry ->> 'kind' = '${KINDS[step.kind]}'${principal}
      and (entry ->> 'kind' = 'p' or (${isNamed} and (old && new or old = '{}'))${byColumns ? ' or (old @> new and old <@ new)' : ''})
    order by old @> new and old <@ new desc, ${isNamed} desc limit 1)`;
}
