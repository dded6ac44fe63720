import type { Session } from '@keelson/postgres';
import { type Catalogue, FAITHFUL, type LiveObjects, readCatalogue, readObjects } from '@keelson/schema';

/** All that a database holds. */
export interface Database extends LiveObjects {
  readonly catalogue: Catalogue;
}

export function readDatabase(session: Session): Promise<Database> {
  return session.atomically(async (executor) => {
    // Names are printed as the search path sees them, and a new database will not have this one's path.
    await executor.execute(
      `select set_config('search_path', coalesce(quote_ident(current_schema()), ''), true), set_config('jit', 'off', true)`,
    );
    // Constants are printed in these settings too.
    await executor.execute(
      `select set_config('datestyle', 'ISO', true), set_config('intervalstyle', 'postgres', true)`,
    );
    return { catalogue: await readCatalogue(executor, FAITHFUL), ...(await readObjects(executor, FAITHFUL)) };
  });
}
