import { openSession, type Session } from '@keelson/postgres';
import { createTestDatabase } from 'keelson/testing';
import type { DatabaseSchema, TableSchema } from '../../src';

export interface Scratch {
  readonly session: Session;
  readonly url: string;
  run(sql: string): Promise<void>;
  rows(sql: string): Promise<unknown[]>;
}

/** One database for the test file, emptied before each test. */
export function useScratchDatabase(): Scratch {
  let database: Awaited<ReturnType<typeof createTestDatabase>>;
  let session: Session;
  beforeAll(async () => {
    database = await createTestDatabase();
    session = openSession({ connection: database.url });
  });
  beforeEach(() =>
    session.executeScript(`
      do $$ declare name text; begin
        for name in select nspname from pg_namespace where nspname !~ '^(pg_|information_schema$)' loop
          execute format('drop schema %I cascade', name);
        end loop;
      end $$;
      create schema public`),
  );
  afterAll(async () => {
    await session.dispose();
    await database.drop();
  });
  return {
    get session() {
      return session;
    },
    get url() {
      return database.url;
    },
    run: (sql) => session.executeScript(sql),
    rows: async (sql) => (await session.execute(sql)).rows,
  };
}

export function table(name: string, parts: Partial<TableSchema>): TableSchema {
  return { name, columns: [], uniqueConstraints: [], foreignKeys: [], checks: [], indexes: [], rows: [], ...parts };
}

export function schema(parts: Partial<DatabaseSchema>): DatabaseSchema {
  return { extensions: [], enums: [], sequences: [], tables: [], ...parts };
}
