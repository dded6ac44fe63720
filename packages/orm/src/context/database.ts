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
   * Creates the database if it is missing, builds the model's tables if the schemas that they go to have none, and says
   * whether it built them. It records no migration, so it suits tests and prototypes.
   */
  async ensureCreated(): Promise<boolean> {
    const schema = schemaOf(this.#services.model);
    const places = schema.tables.map((table) => table.schema);
    return ensureCreated(this.#services.session, createScript(schema), places);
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
    const { session, model } = this.#services;
    const migrations = options.migrations ?? this.#options.migrations;
    return migrate(session, { ...options, migrations, historyTable: model.migrationsHistoryTable });
  }
}
