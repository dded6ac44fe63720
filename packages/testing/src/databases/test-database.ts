import { openSession } from '@keelson/postgres';
import { urlOfDatabase } from '../server/database-url';
import { sharedServerUrl } from '../server/shared-server';
import { blueprintOf, type TestDatabaseOptions } from './blueprint';
import { newTestName } from './database-names';
import { cloneTemplate } from './templates';

/** A database that one test, or one test file, has to itself. */
export interface TestDatabase extends AsyncDisposable {
  /** Pass it to a context as `connection`. */
  readonly url: string;
  /** The database's name on the server. */
  readonly name: string;
  /** Closes Keelson's pools for the database, ends any other connection to it, and drops it. */
  drop(): Promise<void>;
}

/**
 * Creates a database on the server at `DATABASE_URL`, or else on an embedded one that is started on first use.
 *
 * @example
 * await using database = await createTestDatabase({ context: Marina, migrations });
 * await using db = new Marina({ connection: database.url });
 */
export async function createTestDatabase(options: TestDatabaseOptions = {}): Promise<TestDatabase> {
  const blueprint = await blueprintOf(typeof options === 'function' ? { context: options } : options);
  const server = await sharedServerUrl();
  const session = openSession({ connection: server, pool: { waitTimeout: 0 } });
  const { rows } = await session.execute('select extract(epoch from now())::bigint');
  const name = newTestName(Number(rows[0]?.[0]));
  const url = urlOfDatabase(server, name);
  await session.withConnection((admin) =>
    blueprint
      ? cloneTemplate(admin, server, blueprint, name)
      : admin.executeScript(`create database ${name} template template0`),
  );
  const drop = async (): Promise<void> => {
    await openSession({ connection: url }).dropDatabase();
  };
  return { url, name, drop, [Symbol.asyncDispose]: drop };
}
