import { serverFromEnvironment } from './database-url';
import { EmbeddedServer } from './embedded-server';

/** A Postgres server for tests. */
export interface TestServer extends AsyncDisposable {
  /** Connects as a user who may create databases. */
  readonly url: string;
  /** Stops an embedded server and removes its files. The server at `DATABASE_URL` is left as it is. */
  stop(): Promise<void>;
}

/**
 * Gives the server at `DATABASE_URL`, or else starts an embedded one on a free loopback port. That one is stopped
 * when this process ends, at the latest.
 */
export async function startPostgres(): Promise<TestServer> {
  const given = serverFromEnvironment();
  const { url, remove } = given ? { url: given, remove: async () => {} } : await EmbeddedServer.create();
  return { url, stop: remove, [Symbol.asyncDispose]: remove };
}
