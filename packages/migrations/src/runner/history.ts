import { type Executor, quoteLiteral } from '@keelson/postgres';
import { doBlock } from '@keelson/schema';
import { MigrationError } from '../migration-error';

export const HISTORY_TABLE = '__keelson_migrations';

const HISTORY_FORMAT = 1;

/** What a database remembers of one migration. */
export interface HistoryRow {
  readonly id: string;
  /** Of the steps of `up`; while `applying`, of those that are done. */
  readonly checksum: string;
  /** Only a migration with steps outside its transaction can be seen half way. */
  readonly state: 'applied' | 'applying' | 'reverting';
  /** How many steps of the unfinished direction are done. */
  readonly stepsDone?: number;
}

// Looking first spares a role that may not create tables, and any database in which there is nothing to do.
export const ENSURE_HISTORY = doBlock(`begin
  if to_regclass('${HISTORY_TABLE}') is null then
    create table ${HISTORY_TABLE} (
      id text primary key,
      format integer not null,
      checksum text not null,
      state text not null,
      steps_done integer,
      applied_at timestamptz not null default now()
    );
  end if;
end`);

/** The rows by id, in order. A database without the table has none. */
export async function readHistory(executor: Executor): Promise<Map<string, HistoryRow>> {
  const table = await executor.execute(`select to_regclass('${HISTORY_TABLE}')`);
  if (table.rows[0]?.[0] === null) return new Map();
  // Whole rows, so that a later format's columns give the error below and not one from Postgres.
  const { rows } = await executor.execute(`select to_jsonb(h) from ${HISTORY_TABLE} h`);
  const history = rows.map(([json]): HistoryRow => {
    const { id, format, checksum, state, steps_done } = JSON.parse(json as string);
    if (format !== HISTORY_FORMAT) {
      throw new MigrationError(
        `${HISTORY_TABLE} has a row in format ${format}, and this Keelson reads format ${HISTORY_FORMAT}. Upgrade Keelson.`,
      );
    }
    return { id, checksum, state, stepsDone: steps_done ?? undefined };
  });
  return new Map(history.sort((a, b) => (a.id < b.id ? -1 : 1)).map((row) => [row.id, row]));
}

export function writeHistorySql({ id, checksum, state, stepsDone }: HistoryRow): string {
  const values = [quoteLiteral(id), HISTORY_FORMAT, quoteLiteral(checksum), quoteLiteral(state), stepsDone ?? 'null'];
  return `insert into ${HISTORY_TABLE} (id, format, checksum, state, steps_done)
values (${values.join(', ')})
on conflict (id) do update set checksum = excluded.checksum, state = excluded.state, steps_done = excluded.steps_done`;
}

export function deleteHistorySql(id: string): string {
  return `delete from ${HISTORY_TABLE} where id = ${quoteLiteral(id)}`;
}
