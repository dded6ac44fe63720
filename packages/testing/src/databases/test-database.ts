import { randomBytes } from 'node:crypto';
import { openSession } from '@keelson/postgres';
import { sharedServerUrl } from '../server/shared-server';

/** A database of one's own. */
export interface TestDatabase extends AsyncDisposable {
  /** Pass it to a context as `connection`. */
  readonly url: string;
  /** The database's name on the server. */
  readonly name: string;
  /** Closes Keelson's pools for the database, ends any other connection to it, and drops it. */
  drop(): Promise<void>;
}

export async function createTestDatabase(): Promise<TestDatabase> {
  const server = await sharedServerUrl();
  const name = `keelson_test_${randomBytes(8).toString('hex')}`;
  await openSession({ connection: server }).executeScript(`create database ${name} template template0`);
  const url = server.replace(/^([^/]*\/\/[^/?]*)[^?]*/, `$1/${name}`);
  const drop = async (): Promise<void> => {
    await openSession({ connection: url }).dropDatabase();
  };
  return { url, name, drop, [Symbol.asyncDispose]: drop };
}
