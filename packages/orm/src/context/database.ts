import { ensureCreated, type MigrateOptions, type MigrateResult, type Migration, migrate } from '@keelson/migrations';
import type { Session } from '@keelson/postgres';
import { createScript, schemaOf } from '@keelson/schema';
import type { ContextServices } from '../services/context-services';

interface DatabaseOptions {
  readonly migrations?: readonly Migration[];
}

/** The database behind a context, as a whole: `db.database`. */
export class Database {
  readonly #services: ContextServices;
  readonly #options: DatabaseOptions;

  /** @internal */
  constructor(services: ContextServices, options: DatabaseOptions) {
    this.#services = services;
    this.#options = options;
  }

  /** @internal For the command. */
  get session(): Session {
    return this.#services.session;
  }

  /** The SQL that builds the model's schema in an empty database. It needs no connection. */
  createScript(): string {
    return createScript(schemaOf(this.#services.model));
  }

  /**
   * Creates the database if it is missing, builds the schema if it has no tables, and says whether it built it.
   * It records no migration, so it suits tests and prototypes.
   */
  async ensureCreated(): Promise<boolean> {
    const script = this.createScript();
    return ensureCreated(this.#services.session, script);
  }

  /** Drops the database with all that it holds, and says whether there was one. */
  async ensureDeleted(): Promise<boolean> {
    return this.#services.session.dropDatabase();
  }

  /**
   * Creates the database if it is missing and applies the pending migrations, or moves to `target`.
   * Any number of processes may call it at once.
   *
   * @example
   * import { migrations } from './migrations/index.js';
   * await db.database.migrate({ migrations });
   */
  async migrate(options: MigrateOptions = {}): Promise<MigrateResult> {
    return migrate(this.#services.session, { ...options, migrations: options.migrations ?? this.#options.migrations });
  }
}
