import { quoteLiteral, type Session } from '@keelson/postgres';
import { IS_HISTORY_TABLE } from '@keelson/schema';
import { underLock } from './lock';

/**
 * Creates the database if it is missing, runs `script` if the schemas that it fills have no tables, and says whether it
 * ran it. Among `schemas`, `undefined` is the connection's default one.
 */
export async function ensureCreated(
  session: Session,
  script: string,
  schemas: readonly (string | undefined)[] = [],
): Promise<boolean> {
  const names = [...new Set(schemas)].map((name) => (name === undefined ? 'current_schema()' : quoteLiteral(name)));
  const anyTable = `select from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relkind in ('r', 'p') and n.nspname in (${names.join(', ') || 'current_schema()'}) and not ${IS_HISTORY_TABLE}
      and not exists (select from pg_depend d where d.classid = 'pg_class'::regclass and d.objid = c.oid and d.deptype = 'e')
    limit 1`;
  if (!session.inTransaction) await session.createDatabase();
  return underLock(session, async (executor) => {
    if ((await executor.execute(anyTable)).rowCount > 0) return false;
    await executor.executeScript(script);
    return true;
  });
}
