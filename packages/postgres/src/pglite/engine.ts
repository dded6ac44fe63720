import { mkdirSync } from 'node:fs';
import { ConfigurationError } from '../errors/usage-errors';

/** What Keelson uses of PGlite. */
export interface Engine {
  execProtocolRaw(messages: Uint8Array): Promise<Uint8Array>;
  exec(sql: string): Promise<unknown>;
  close(): Promise<void>;
}

interface WasmOptions {
  instantiateWasm(imports: { env: Record<string, unknown> }, done: unknown): unknown;
}

/**
 * After a statement, Postgres sets an alarm for its statistics, which would keep the process alive for ten seconds.
 * No alarm can ring while PGlite runs a statement, since that blocks the thread, so nothing is lost by setting none.
 */
const withoutAlarms = {
  name: 'keelson',
  setup: async (_engine: unknown, options: WasmOptions): Promise<{ emscriptenOpts: WasmOptions }> => ({
    emscriptenOpts: {
      ...options,
      instantiateWasm: (imports, done) => {
        imports.env._setitimer_js = () => 0;
        return options.instantiateWasm(imports, done);
      },
    },
  }),
};

/** Starts PGlite on a folder, or in memory. */
export async function startEngine(dataDir: string | undefined): Promise<Engine> {
  const { PGlite } = loadPglite();
  if (dataDir) mkdirSync(dataDir, { recursive: true });
  const engine = await PGlite.create({ dataDir, extensions: { withoutAlarms } });
  // JavaScript's stack ends before Postgres's default limit does, and running out of it destroys the engine.
  await engine.exec(`set max_stack_depth = '400kB'`);
  return engine;
}

function loadPglite(): { PGlite: { create(options: object): Promise<Engine> } } {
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
