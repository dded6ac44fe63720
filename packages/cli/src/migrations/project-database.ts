import type { History, HistoryTable } from '@keelson/migrations';
import { ConfigurationError, DatabaseError, openSession, type Session } from '@keelson/postgres';
import type { Project, ProjectFlags } from '../project';

const NO_SUCH_DATABASE = '3D000';

/** Runs `work` on the project's database, or gives `undefined` if nothing names one. */
export async function withDatabaseIfNamed<T extends object>(
  project: Project,
  flags: ProjectFlags,
  work: (session: Session) => Promise<T>,
): Promise<T | undefined> {
  const { connection, config } = project;
  // A context could ignore the connection that it is handed, so it is asked only where it is the one that knows.
  const asksContext = connection === undefined || (config.createContext && flags.connection === undefined);
  if (asksContext && !(flags.context ?? config.context ?? config.createContext)) return undefined;
  const owner = asksContext ? await project.loadContext() : openSession({ connection });
  try {
    const session = 'database' in owner ? owner.database.session : owner;
    return connection === undefined && !hasConnection(session) ? undefined : await work(session);
  } finally {
    await owner.dispose();
  }
}

export async function withDatabase(
  project: Project,
  flags: ProjectFlags,
  work: (session: Session) => Promise<void>,
): Promise<void> {
  const done = await withDatabaseIfNamed(project, flags, async (session) => ({ result: await work(session) }));
  if (done === undefined) project.requireConnection();
}

/** `undefined` for a database that does not exist yet. */
export async function historyOf(session: Session, table: HistoryTable): Promise<History | undefined> {
  try {
    return await table.read(session);
  } catch (error) {
    if (error instanceof DatabaseError && error.sqlState === NO_SUCH_DATABASE) return undefined;
    throw error;
  }
}

function hasConnection(session: Session): boolean {
  try {
    session.describe();
    return true;
  } catch (error) {
    if (error instanceof ConfigurationError) return false;
    throw error;
  }
}
