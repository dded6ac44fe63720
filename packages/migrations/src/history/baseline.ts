import { type Executor, quoteLiteral } from '@keelson/postgres';
import { doBlock, quoteName } from '@keelson/schema';
import type { RecordedMigration } from '../definition/recorded-migration';
import type { HistoryTable } from './history-table';

/** The baseline's tables, each with whether it is there. One that only a neighbour on the search path has is not. */
function tablesOf(migration: RecordedMigration, history: HistoryTable): string {
  const tables = migration.steps('up').filter((step) => step.kind === 'createTable');
  const names = (isQualified: boolean): string =>
    `array[${tables.flatMap((table) => ((table.schema !== undefined) === isQualified ? quoteLiteral(quoteName(table)) : [])).join(', ')}]::text[]`;
  const isAnothers = `name = any(${names(false)}) and ${history.isAnothersSql('name', { mayBeOurs: false })}`;
  return `(select name, to_regclass(name) is not null and not (${isAnothers}) as is_there
    from unnest(${names(false)} || ${names(true)}) as name) tables`;
}

/** SQL that is true where the baseline's tables are already there. */
export function isAdoptedSql(migration: RecordedMigration, history: HistoryTable): string {
  return `exists (select from ${tablesOf(migration, history)} where is_there)`;
}

/** Whether the migration is a baseline that this database would only record. */
export async function wouldAdopt(
  executor: Executor,
  migration: RecordedMigration,
  history: HistoryTable,
): Promise<boolean> {
  if (!migration.isBaseline) return false;
  return (await executor.execute(`select ${isAdoptedSql(migration, history)}`)).rows[0]?.[0] === 't';
}

/** A statement that fails where only some of them are: such a database can be neither adopted nor built. */
export function refusePartialSql(migration: RecordedMigration, history: HistoryTable): string {
  const message = `The database has some tables of the baseline ${migration.id}, but not %s. Create those, or start from an empty database`;
  return doBlock(`declare
  absent text := (select string_agg(name, ', ') from ${tablesOf(migration, history)} where not is_there);
begin
  if absent is not null and ${isAdoptedSql(migration, history)} then
    raise exception using message = format(${quoteLiteral(message)}, absent);
  end if;
end`);
}
