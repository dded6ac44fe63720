import { quoteLiteral } from '@keelson/postgres';
import type { RecordedMigration } from '../definition/recorded-migration';
import { checksumOf } from '../operations/checksum';
import type { History, HistoryRow, HistoryTable } from './history-table';

/** How one migration stands in a database. `missing` is one that was applied and is not among the given ones. */
export interface MigrationStatus {
  readonly id: string;
  readonly state: HistoryRow['state'] | 'pending' | 'edited' | 'missing';
}

/** Every migration that is given or applied, in order. */
export function statusOf(migrations: readonly RecordedMigration[], history: History): MigrationStatus[] {
  const given = new Set(migrations.map(({ id }) => id));
  return [
    ...migrations.map((migration) => ({ id: migration.id, state: stateOf(migration, history.get(migration.id)) })),
    ...[...history.keys()].filter((id) => !given.has(id)).map((id) => ({ id, state: 'missing' as const })),
  ].sort((a, b) => (a.id < b.id ? -1 : 1));
}

/** The reasons why no migration may run until someone has looked, a sentence each. */
export function historyProblems(
  migrations: readonly RecordedMigration[],
  history: History,
  table: HistoryTable,
): string[] {
  const missing = statusOf(migrations, history).filter(({ state }) => state === 'missing');
  return migrations.flatMap((migration) => {
    const { id } = migration;
    const row = history.get(id);
    if (row === undefined) {
      const twin = missing.find((each) => history.get(each.id)?.checksum === migration.checksum);
      if (twin === undefined || migration.steps('up').length === 0) return [];
      return `Migration ${id} has the same steps as ${twin.id}, which is applied and no longer among the migrations. Give it that id again, or its steps would run twice.`;
    }
    if (stateOf(migration, row) !== 'edited') return [];
    const accept = `update ${table.sql} set checksum = '${expectedChecksum(migration, row)}' where id = ${quoteLiteral(id)}`;
    return `Migration ${id} was edited after it was applied. Restore its up, and make the change in a new migration. If the database already matches the edit, accept it with: ${accept};`;
  });
}

function stateOf(migration: RecordedMigration, row: HistoryRow | undefined): MigrationStatus['state'] {
  if (row === undefined) return 'pending';
  return row.checksum === expectedChecksum(migration, row) ? row.state : 'edited';
}

/** The steps that an unfinished migration has yet to take may still be mended. */
function expectedChecksum(migration: RecordedMigration, row: HistoryRow): string {
  return row.state === 'applying' ? checksumOf(migration.steps('up').slice(0, row.stepsDone)) : migration.checksum;
}
