import type { Executor } from '@keelson/postgres';
import { type KnownMigration, schemasMadeBy } from '../history/whose-history';
import { namesIn } from '../sql/sql-text';
import type { MigrateEvent } from './events';

/** Postgres skips a schema of the search path that it cannot find, so a tenant's misspelt name leads to the next schema's tables. */
export async function missingSchemaOf(
  executor: Executor,
  migrations: readonly KnownMigration[],
): Promise<MigrateEvent | undefined> {
  const [path, current] =
    (await executor.execute(`select current_setting('search_path'), current_schema()`)).rows[0] ?? [];
  const [first] = path?.includes('$user') ? [] : namesIn(path ?? '');
  if (first === undefined || !current || first === current) return undefined;
  const isMade = migrations.some((migration) => migration.steps('up').flatMap(schemasMadeBy).includes(first));
  return isMade ? undefined : { kind: 'missingSchema', wanted: first, used: current };
}
