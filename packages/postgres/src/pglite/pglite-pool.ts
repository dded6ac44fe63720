import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { Pool } from 'pg';
import { ConfigurationError } from '../errors/usage-errors';
import { ConnectionPool } from '../pools/connection-pool';
import { type Engine, PgliteSocket } from './pglite-socket';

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
  const previous = closings.get(name);
  const getEngine = (): Promise<Engine> => {
    engine ??= Promise.resolve(previous).then(() => startEngine(name));
    return engine;
  };
  const pgPool = new Pool({
    max: 1,
    idleTimeoutMillis: 0,
    user: 'postgres',
    ssl: false,
    stream: () => new PgliteSocket(getEngine),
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
    await (await engine?.catch(() => undefined))?.close();
  };
  return new ConnectionPool(pgPool, { database: name }, { end: () => end().finally(closed), reopen });
}

async function startEngine(name: string): Promise<Engine> {
  const { PGlite } = loadPglite();
  if (name === inMemory) return PGlite.create();
  const folder = name.slice(prefix.length);
  mkdirSync(folder, { recursive: true });
  return PGlite.create(folder);
}

function loadPglite(): { PGlite: { create(folder?: string): Promise<Engine> } } {
  try {
    return require('@electric-sql/pglite');
  } catch (cause) {
    throw new ConfigurationError(
      "A 'pglite:' connection needs the optional package @electric-sql/pglite, which could not be loaded. " +
        'Install it, or connect to a Postgres server.',
      { cause },
    );
  }
}
