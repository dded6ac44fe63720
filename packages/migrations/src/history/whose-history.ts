import { quoteLiteral } from '@keelson/postgres';
import type { Operation } from '../operations/operation';
import { nameArray } from '../sql/catalogue-sql';
import { namesIn, topLevelStatements } from '../sql/sql-text';

/** As much of a migration as it takes to know a history of it. */
export interface KnownMigration {
  readonly id: string;
  steps(direction: 'up'): readonly Operation[];
}

/** SQL that is true where the table has a row for one of the migrations. */
export function hasAnyOf(table: string, migrations: readonly KnownMigration[]): string {
  const ids = migrations.map(({ id }) => quoteLiteral(id)).join(', ');
  return `exists (select from ${table} h where to_jsonb(h) ->> 'id' = any(array[${ids}]::text[]))`;
}

/**
 * A query that judges a history table which is not in the default schema but further along the search path. It is
 * `ours` if these migrations wrote it for the tables that this connection sees, as when they made the default schema
 * themselves. It is `theirs` if it speaks of that other schema's own tables, as when each tenant has a schema.
 */
export function whoseHistorySql(table: string, migrations: readonly KnownMigration[]): string {
  const made = migrations.flatMap((migration) => {
    const steps = migration.steps('up');
    const id = quoteLiteral(migration.id);
    return `(${id}, ${nameArray(steps.flatMap(tablesMadeBy))}, ${nameArray(steps.flatMap(schemasMadeBy))})`;
  });
  if (made.length === 0) return `select 'theirs'`;
  const hasTables = (namespace: string): string =>
    `exists (select from applied join pg_class on relname = any(tables) where relnamespace = ${namespace})`;
  return `with applied as (
    select * from (values ${made.join(',\n      ')}) made (id, tables, schemas)
    where id in (select to_jsonb(h) ->> 'id' from ${table} h))
  select case
    when not exists (select from applied) then 'theirs'
    when exists (select from applied where current_schema() = any(schemas)) then 'ours'
    when not exists (select from applied where tables <> '{}') then 'ours'
    when here and not there then 'ours'
    when there and (here or current_schema() = current_user and current_setting('search_path') like '%$user%') then 'unclear'
    else 'theirs' end
  from (select ${hasTables('quote_ident(current_schema())::regnamespace')} as here,
    ${hasTables(`(select relnamespace from pg_class where oid = ${quoteLiteral(table)}::regclass)`)} as there) seen`;
}

/** Those that go to the default schema. */
function tablesMadeBy(step: Operation): string[] {
  if (step.kind === 'sql') return createdBy(step.sql, /^create (?:unlogged )?table (?:if not exists )?(.*)/is);
  if (step.kind === 'createTable' && step.schema === undefined) return [step.name];
  return step.kind === 'renameTable' && step.schema === undefined ? [step.to] : [];
}

export function schemasMadeBy(step: Operation): string[] {
  if (step.kind === 'sql') return createdBy(step.sql, /^create schema (?:if not exists )?(.*)/is);
  return step.kind === 'ensureSchema' ? [step.name] : [];
}

function createdBy(sql: string, opening: RegExp): string[] {
  return topLevelStatements(sql).flatMap((statement) => {
    const [name, next] = namesIn(opening.exec(statement)?.[1]);
    return name === undefined || next === '.' ? [] : name;
  });
}
