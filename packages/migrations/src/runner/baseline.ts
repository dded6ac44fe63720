import { type Executor, quoteLiteral } from '@keelson/postgres';
import { doBlock, quoteName } from '@keelson/schema';
import type { RecordedMigration } from '../definition/recorded-migration';

function tablesOf(migration: RecordedMigration): string {
  const names = migration.steps('up').flatMap((step) => (step.kind === 'createTable' ? quoteName(step) : []));
  return `unnest(array[${names.map(quoteLiteral).join(', ')}]::text[]) as name`;
}

/** SQL that is true where the baseline's tables are already there. */
export function isAdoptedSql(migration: RecordedMigration): string {
  return `exists (select from ${tablesOf(migration)} where to_regclass(name) is not null)`;
}

/** Whether the migration is a baseline that this database would only record. */
export async function wouldAdopt(executor: Executor, migration: RecordedMigration): Promise<boolean> {
  return migration.isBaseline && (await executor.execute(`select ${isAdoptedSql(migration)}`)).rows[0]?.[0] === 't';
}

/** A statement that fails where only some of them are: such a database can be neither adopted nor built. */
export function refusePartialSql(migration: RecordedMigration): string {
  const message = `The database has some tables of the baseline ${migration.id}, but not %s. Create those, or start from an empty database`;
  return doBlock(`declare
  absent text := (select string_agg(name, ', ') from ${tablesOf(migration)} where to_regclass(name) is null);
begin
  if absent is not null and ${isAdoptedSql(migration)} then
    raise exception using message = format(${quoteLiteral(message)}, absent);
  end if;
end`);
}
