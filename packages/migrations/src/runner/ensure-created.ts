import type { Session } from '@keelson/postgres';
import { underLock } from './lock';

const ANY_TABLE = `
  select from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p') and n.nspname !~ '^pg_' and n.nspname <> 'information_schema'
    and c.relname <> '__keelson_migrations'
    and not exists (select from pg_depend d where d.classid = 'pg_class'::regclass and d.objid = c.oid and d.deptype = 'e')
  limit 1`;

/** Creates the database if it is missing, runs `script` if it has no tables, and says whether it ran it. */
export async function ensureCreated(session: Session, script: string): Promise<boolean> {
  if (!session.inTransaction) await session.createDatabase();
  return underLock(session, async (executor) => {
    if ((await executor.execute(ANY_TABLE)).rowCount > 0) return false;
    await executor.executeScript(script);
    return true;
  });
}
