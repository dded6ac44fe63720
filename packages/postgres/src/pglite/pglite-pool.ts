import { resolve } from 'node:path';
import { Pool } from 'pg';
import { ConfigurationError } from '../errors/usage-errors';
import { ConnectionPool } from '../pools/connection-pool';
import { type Engine, startEngine } from './engine';
import { PgliteSocket } from './pglite-socket';

const prefix = 'pglite:';
const inMemory = 'pglite:memory';

/** One name for each database, however its folder is spelled: two engines on one folder would corrupt it. */
export function pgliteName(source: string): string {
  if (source === prefix) throw new ConfigurationError("Write 'pglite:memory' or 'pglite:<folder>'.");
  return source === inMemory ? source : prefix + resolve(source.slice(prefix.length));
}

/** The last engine to close on each folder, which a new one waits for. */
const closings = new Map<string, Promise<unknown>>();

/** A pool of PGlite's one connection. pg talks to it as to a server, so all else works unchanged. */
export function openPglitePool(name: string, reopen: () => ConnectionPool): ConnectionPool {
  let engine: Promise<Engine> | undefined;
  let hasCrashed = false;
  const previous = closings.get(name);
  const getEngine = (): Promise<Engine> => {
    engine ??= Promise.resolve(previous).then(() =>
      startEngine(name === inMemory ? undefined : name.slice(prefix.length)),
    );
    return engine;
  };
  const pgPool = new Pool({
    max: 1,
    idleTimeoutMillis: 0,
    user: 'postgres',
    ssl: false,
    stream: () =>
      new PgliteSocket(getEngine).once('error', () => {
        hasCrashed = true;
      }),
  });
  let closed: () => void;
  closings.set(
    name,
    new Promise<void>((resolveClosing) => {
      closed = resolveClosing;
    }),
  );
  const end = async (): Promise<void> => {
    await pgPool.end();
    // An engine that did not start, or has crashed, cannot be closed.
    await engine
      ?.then(
        (started) => started.close(),
        () => {},
      )
      .catch((error: unknown) => hasCrashed || Promise.reject(error));
  };
  return new ConnectionPool(pgPool, { database: name }, { end: () => end().finally(closed), reopen });
}
