import type { DbContext, DbContextOptions } from '@keelson/orm';
import { openSession } from '@keelson/postgres';
import { sql } from 'kysely';
import { TestingError } from '../testing-error';

/** What a test database starts with. Without options, it is empty. */
export interface TestDatabaseOptions {
  /** A context class whose constructor takes the options. The database gets its model's schema and seed rows. */
  readonly context?: new (
    options: DbContextOptions,
  ) => DbContext;
  /** With these, the database is migrated instead. It needs `context`. */
  readonly migrations?: DbContextOptions['migrations'];
}

/** How to fill a template. */
export interface Blueprint {
  /** Equal for blueprints that build the same thing. */
  readonly description: string;
  build(url: string, name: string): Promise<void>;
}

/** Gives `undefined` for an empty database. */
export async function blueprintOf({ context, migrations }: TestDatabaseOptions): Promise<Blueprint | undefined> {
  if (context === undefined && migrations === undefined) return undefined;
  if (typeof context !== 'function') {
    throw new TestingError('Pass the context class itself: createTestDatabase({ context: Marina, migrations }).');
  }
  if (migrations === undefined) {
    const script = await withContext(new context({}), (db) => db.database.createScript());
    return { description: script, build: (connection) => openSession({ connection }).executeScript(script) };
  }
  const build = (connection: string, name: string): Promise<void> =>
    withContext(new context({ connection }), async (db) => {
      await assertConnectedTo(name, db);
      await db.database.migrate({ migrations });
    });
  return { description: describeMigrations(migrations), build };
}

async function withContext<T>(db: DbContext, work: (db: DbContext) => T | Promise<T>): Promise<T> {
  try {
    return await work(db);
  } finally {
    await db.dispose();
  }
}

/** A constructor that picks its own connection would have a real database migrated. */
async function assertConnectedTo(name: string, db: DbContext): Promise<void> {
  const { rows } = await sql<{ name: string }>`select current_database() as name`.execute(db.kysely);
  if (rows[0]?.name === name) return;
  throw new TestingError(
    'The context ignored the connection that it was given, so nothing was migrated. ' +
      'Its constructor must pass its options on to super().',
  );
}

/** The calls that each `up` makes, so that a migration that has been edited gets a new template. */
function describeMigrations(migrations: NonNullable<TestDatabaseOptions['migrations']>): string {
  if (!Array.isArray(migrations)) {
    throw new TestingError("`migrations` must be the array that the migrations folder's index exports by that name.");
  }
  const calls: unknown[] = [];
  const recorder = new Proxy(
    {},
    {
      get:
        (_, step) =>
        (...values: unknown[]) =>
          void calls.push([step, values]),
    },
  );
  for (const migration of migrations) {
    calls.push([migration?.id, migration?.baseline]);
    migration?.up?.(recorder);
  }
  return JSON.stringify(calls, (_, value: unknown) => (typeof value === 'bigint' ? `${value}n` : value));
}
