import type { DbContext, DbContextOptions } from 'keelson';
import { createTestDatabase } from 'keelson/testing';
import { Client } from 'pg';

export interface Fixture<C> {
  /** What a context of another class needs to use the database. */
  options(): DbContextOptions;
  /** A fresh context. */
  open(): C;
  /** Runs SQL past Keelson, and gives the rows as arrays. */
  rows(sql: string): Promise<unknown[][]>;
  /** The statements that contexts have sent since the last call, without transaction control. */
  sent(): string[];
}

/** Gives the test file a database with the context's schema, emptied before each test. */
export function useDatabase<C extends DbContext>(Context: new (options: DbContextOptions) => C): Fixture<C> {
  let database: Awaited<ReturnType<typeof createTestDatabase>>;
  let client: Client;
  const log: string[] = [];
  const fixture: Fixture<C> = {
    options: () => ({ connection: database.url, log: ({ sql }) => void log.push(sql) }),
    open: () => new Context(fixture.options()),
    rows: async (text) => (await client.query({ text, rowMode: 'array' })).rows,
    sent: () => log.splice(0).filter((sql) => !/^(begin|commit|rollback|savepoint|release)/.test(sql)),
  };
  beforeAll(async () => {
    database = await createTestDatabase();
    client = new Client(database.url);
    await client.connect();
    await fixture.open().database.ensureCreated();
  });
  beforeEach(async () => {
    const tables = await fixture.rows(`select format('%I', tablename) from pg_tables where schemaname = 'public'`);
    if (tables.length > 0) await client.query(`truncate ${tables.join(', ')} restart identity`);
    log.length = 0;
  });
  afterAll(async () => {
    await client?.end();
    await database?.drop();
  });
  return fixture;
}

/** The error that the work fails with. */
export async function failureOf(work: Promise<unknown>): Promise<any> {
  return work.then(
    () => Promise.reject(new Error('It was expected to fail.')),
    (error) => error,
  );
}
