import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { openSession, type Session } from '@keelson/postgres';
import { findDrift, schemaOf } from '@keelson/schema';
import type { DbContext } from 'keelson';
import { createTestDatabase, type TestDatabase } from 'keelson/testing';
import { Client } from 'pg';
import { readDatabase } from '../../cli/src/scaffold/reading/read-database';
import { select } from '../../cli/src/scaffold/reading/selection';
import { scaffold } from '../../cli/src/scaffold/scaffold';
import { createProject, type TestProject } from '../../cli/test/support';
import { CASES_FOLDER } from './support/cases';
import { catalogueOf, differences } from './support/catalogue';

const schemas = [
  ...readdirSync(CASES_FOLDER).flatMap((file) => (file.endsWith('.sql') ? join(CASES_FOLDER, file) : [])),
  join(__dirname, '../../cli/test/scaffold/schemas/odd-names.sql'),
].map((file) => ({ name: basename(file, '.sql'), sql: readFileSync(file, 'utf8') }));

// The package is built, and the compiler runs twice over some hundreds of files.
jest.setTimeout(600_000);

let client: Client;
let database: TestDatabase;
let session: Session;
let project: TestProject;

/** Looks at what a script builds, and leaves the database empty again. */
async function afterRunning<T>(script: string, look: () => Promise<T>): Promise<T> {
  const done = new Error('Roll back.');
  let seen: T | undefined;
  await expect(
    session.transaction(async () => {
      await session.executeScript(script);
      seen = await look();
      throw done;
    }),
  ).rejects.toBe(done);
  return seen as T;
}

beforeAll(async () => {
  database = await createTestDatabase();
  session = openSession({ connection: database.url });
  client = new Client(database.url);
  await client.connect();
  project = createProject();
  for (const { name, sql } of schemas) {
    const { files } = scaffold(select(await afterRunning(sql, () => readDatabase(session))), { importEnding: '' });
    for (const [file, source] of files) project.write(`src/${name}/${file}`, source);
    // One types module serves them all, since the compiler is slow to start.
    project.write(`src/${name}/model.types.ts`, "export { types } from '../all.types';\n");
  }
  expect(
    await project.run(['reflect', 'src/*/*.ts', '!src/*/*.configuration*.ts', '--out', 'src/all.types.ts']),
  ).toMatchObject({ code: 0 });
});

afterAll(async () => {
  await client.end();
  await session.dispose();
  await database.drop();
});

describe('a scaffolded model', () => {
  it('type-checks', async () => {
    expect(await project.typeCheck()).toEqual([]);
  });

  it.each(schemas)('builds $name again, and has not drifted from it', async ({ name, sql }) => {
    const { Context } = require(project.path(`src/${name}/context.ts`)) as { Context: new () => DbContext };
    const db = new Context();
    const structure = (await catalogueOf(client, sql)).filter((line) => !line.startsWith('row '));
    expect(differences(structure, await catalogueOf(client, db.database.createScript()))).toEqual([]);
    expect(await afterRunning(sql, () => findDrift(session, schemaOf(db.model)))).toEqual([]);
  });
});
