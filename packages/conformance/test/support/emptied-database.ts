import type { DbContext, DbContextOptions } from 'keelson';
import { createTestDatabase } from 'keelson/testing';
import { Client } from 'pg';

/** Gives the test file one database, and the way to empty it and build a context's schema there. */
export function useEmptiedDatabase() {
  let database: Awaited<ReturnType<typeof createTestDatabase>>;
  let client: Client;

  beforeAll(async () => {
    database = await createTestDatabase();
    client = new Client(database.url);
    await client.connect();
  });

  afterAll(async () => {
    await client?.end();
    await database?.drop();
  });

  return async <C extends DbContext>(Context: new (options: DbContextOptions) => C): Promise<() => C> => {
    const { rows } = await client.query(
      `select oid::regnamespace as name from pg_namespace where nspname !~ '^(pg_|inform)'`,
    );
    await client.query(`drop schema ${rows.map(({ name }) => name).join(', ')} cascade; create schema public`);
    const open = () => new Context({ connection: database.url, prepare: false });
    await client.query(open().database.createScript());
    return open;
  };
}
