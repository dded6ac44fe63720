import { closePools, openSession } from '@keelson/postgres';
import { createTestDatabase } from 'keelson/testing';
import { createProject, type Outcome, type TestProject } from '../support';

const drops: (() => Promise<unknown>)[] = [];

afterAll(async () => {
  await closePools();
  for (const drop of drops) await drop();
});

export interface Marina {
  project: TestProject;
  url: string;
  /** Gives `Boat` these members beside its key. */
  setBoat(members: string): void;
  /** Runs `keelson` with no database named. */
  offline(line: string): Promise<Outcome>;
  /** Runs `keelson` on the project's own database. */
  online(line: string): Promise<Outcome>;
  query(sql: string): Promise<string[]>;
  /** The path of the migration with this name. */
  file(name: string, ending?: string): string;
}

/** A project with one bare class, and an empty database for it. */
export async function createMarina(members = 'name!: string;'): Promise<Marina> {
  const database = await createTestDatabase();
  drops.push(() => database.drop());
  const project = createProject({
    'keelson.config.ts': `export default { context: 'src/marina.ts', types: { files: ['src/boat.ts'], out: 'src/model.types.ts' } };`,
    'src/marina.ts': `import { type ConventionsBuilder, DbContext } from 'keelson';
      import { Boat } from './boat.js';
      import { types } from './model.types.js';
      export class Marina extends DbContext {
        boats = this.set(Boat);
        protected override configureConventions(conventions: ConventionsBuilder): void {
          conventions.useTypes(types);
        }
      }`,
  });
  const setBoat = (text: string) => project.write('src/boat.ts', `export class Boat { id!: number; ${text} }`);
  setBoat(members);
  const session = openSession({ connection: database.url });
  return {
    project,
    url: database.url,
    setBoat,
    offline: (line) => project.run(line.split(' ')),
    online: (line) => project.run(line.split(' '), { env: { DATABASE_URL: database.url } }),
    query: async (sql) => (await session.execute(sql)).rows.map((row) => row.map(String).join('|')),
    file: (name, ending = '.ts') =>
      `migrations/${project.list('migrations').find((each) => each.endsWith(`_${name}${ending}`))}`,
  };
}

/** Shows what the command said when it did not end as expected. */
export async function succeeds(running: Promise<Outcome>): Promise<string> {
  const { code, stdout, stderr } = await running;
  expect(code === 0 ? 'success' : stderr).toBe('success');
  return stdout + stderr;
}

export async function fails(running: Promise<Outcome>): Promise<string> {
  const outcome = await running;
  expect(outcome).toMatchObject({ code: 1, stderr: expect.not.stringMatching(/\n\s+at /) });
  return outcome.stderr;
}
