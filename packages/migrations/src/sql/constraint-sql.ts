import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import {
  addConstraint,
  checkDefinition,
  createIndex,
  doBlock,
  foreignKeyDefinition,
  primaryKeyDefinition,
  quoteName,
  uniqueConstraintDefinition,
} from '@keelson/schema';
import { type InTable, type Operation, type Steps, tableOf } from '../operations/operation';
import { alterTable } from './alter-table';
import { relation } from './catalogue-sql';

// `keelson check` takes a unique constraint and a unique index for the same thing, so each step here must work on both.

export type AddConstraint = Operation<'addPrimaryKey' | 'addUniqueConstraint' | 'addForeignKey' | 'addCheck'>;

export function addConstraintSql(step: AddConstraint): string {
  return addConstraint(
    tableOf(step),
    `${definitionOf(step)}${'notValid' in step && step.notValid ? ' not valid' : ''}`,
  );
}

function definitionOf(step: AddConstraint): string {
  if (step.kind === 'addCheck') return checkDefinition(step);
  if (step.kind === 'addForeignKey') return foreignKeyDefinition(step);
  const isPrimary = step.kind === 'addPrimaryKey';
  if (step.usingIndex === undefined) return isPrimary ? primaryKeyDefinition(step) : uniqueConstraintDefinition(step);
  const index = quoteIdentifier(step.usingIndex);
  const deferral = !isPrimary && step.deferrable ? ` deferrable initially ${step.deferrable}` : '';
  return `constraint ${quoteIdentifier(step.name)} ${isPrimary ? 'primary key' : 'unique'} using index ${index}${deferral}`;
}

/** The table's index of that name, as an oid. */
export function indexOn({ name, ...table }: InTable, condition = 'true'): string {
  return `(select indexrelid::regclass from pg_index join pg_class on oid = indexrelid
    where indrelid = ${relation(tableOf(table))} and relname = ${quoteLiteral(name)} and ${condition})`;
}

function onConstraintOrIndex(step: InTable, action: string, indexAction: string): string {
  const isBare = `indisunique and not exists (select from pg_constraint where conrelid = indrelid and conname = relname)`;
  return doBlock(`declare
  bare regclass := ${indexOn(step, isBare)};
begin
  if bare is null then
    ${alterTable(step, action)};
  else
    execute ${indexAction};
  end if;
end`);
}

export function dropConstraint(step: Steps['dropConstraint']): string {
  return onConstraintOrIndex(step, `drop constraint ${quoteIdentifier(step.name)}`, `format('drop index %s', bare)`);
}

export function renameConstraint(step: Steps['renameConstraint']): string {
  return onConstraintOrIndex(
    step,
    `rename constraint ${quoteIdentifier(step.name)} to ${quoteIdentifier(step.to)}`,
    `format('alter index %s rename to %I', bare, ${quoteLiteral(step.to)})`,
  );
}

export function dropIndex(step: Steps['dropIndex']): string[] {
  const asConstraint = doBlock(`declare
  backed record;
begin
  select conrelid::regclass, conname into backed from pg_constraint where conindid = ${relation(step)} and contype = 'u';
  if found then
    execute format('alter table %s drop constraint %I', backed.conrelid, backed.conname);${
      step.concurrently ? '' : `\n  else\n    drop index ${quoteName(step)};`
    }
  end if;
end`);
  return step.concurrently ? [asConstraint, `drop index concurrently if exists ${quoteName(step)}`] : [asConstraint];
}

export function createIndexSql(step: Steps['createIndex']): string[] {
  return [...(step.concurrently ? [dropLeftover(step)] : []), createIndex(tableOf(step), step, step)];
}

/** An interrupted concurrent build leaves its index behind. It is looked for on the table, and not along the search path. */
export function dropLeftover(step: InTable, condition?: string): string {
  return doBlock(`declare
  leftover regclass := ${indexOn(step, condition)};
begin
  if leftover is not null then execute format('drop index %s', leftover); end if;
end`);
}
