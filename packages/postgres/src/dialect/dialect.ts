import {
  type DatabaseIntrospector,
  type Dialect,
  type DialectAdapter,
  type Driver,
  DummyDriver,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  type QueryCompiler,
} from 'kysely';

/** Kysely's own SQL for Postgres, over a driver of Keelson's. */
export class KeelsonDialect implements Dialect {
  constructor(private readonly driver: Driver) {}

  createDriver(): Driver {
    return this.driver;
  }

  createQueryCompiler(): QueryCompiler {
    return new PostgresQueryCompiler();
  }

  createAdapter(): DialectAdapter {
    return new PostgresAdapter();
  }

  createIntrospector(db: Kysely<unknown>): DatabaseIntrospector {
    return new PostgresIntrospector(db);
  }
}

/** Tables whose names are known only at run time. */
export type AnyTables = Record<string, Record<string, unknown>>;

/** Builds and compiles SQL. It has no connection: a session runs what it compiles. */
export const sqlBuilder: Kysely<AnyTables> = new Kysely({ dialect: new KeelsonDialect(new DummyDriver()) });
