import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openSession } from '@keelson/postgres';
import { createTestDatabase, type TestDatabase } from 'keelson/testing';
import type { TestProject } from '../support';

/** Gives a function that makes a database from some SQL, and gives its URL. All are dropped after the file's tests. */
export function useDatabases(): (sql: string) => Promise<string> {
  const databases: TestDatabase[] = [];
  afterAll(() => Promise.all(databases.map((database) => database.drop())));
  return async (sql) => {
    const database = await createTestDatabase();
    databases.push(database);
    const session = openSession({ connection: database.url });
    await session.executeScript(sql).finally(() => session.dispose());
    return database.url;
  };
}

export function scaffold(project: TestProject, url: string, ...flags: string[]) {
  return project.run(['scaffold', '--out', 'src/model', ...flags], { env: { DATABASE_URL: url } });
}

export const schemaFile = (name: string) => readFileSync(join(__dirname, 'schemas', `${name}.sql`), 'utf8');
