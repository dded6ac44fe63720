import { ChildProcess } from 'node:child_process';
import { serverFromEnvironment } from './database-url';
import { startPostgres, type TestServer } from './start-postgres';

/** How the workers of a run learn of its server. */
const variable = 'KEELSON_TEST_SERVER';

// Jest gives each test file its own modules and globals, but Node's own classes are the same for all of them.
const slot = Symbol.for('keelson.testServer');
const holder = ChildProcess as { [slot]?: Promise<TestServer> };

/** The server of the whole run if there is one, or else of this process, which is started on first use. */
export async function sharedServerUrl(): Promise<string> {
  const given = process.env[variable] || serverFromEnvironment();
  if (given) return given;
  holder[slot] ??= startPostgres().catch((error: unknown) => {
    holder[slot] = undefined;
    throw error;
  });
  return (await holder[slot]).url;
}

/**
 * Starts one server for a whole test run, in place of one for each worker.
 *
 * @example
 * // Jest's globalSetup file
 * export { globalSetup as default } from 'keelson/testing';
 * // Vitest's globalSetup file
 * export { globalSetup as setup, globalTeardown as teardown } from 'keelson/testing';
 */
export async function globalSetup(): Promise<void> {
  process.env[variable] = await sharedServerUrl();
}

/** Stops the server that `globalSetup` started. */
export async function globalTeardown(): Promise<void> {
  const server = holder[slot];
  holder[slot] = undefined;
  delete process.env[variable];
  await (await server)?.stop();
}
