import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { createTestDatabase } from 'keelson/testing';
import { Client } from 'pg';
import { UserProject } from './support/user-project';

const app = new UserProject();
const pnpm = ['npx', '-y', 'pnpm@10'];
const stored: Record<string, unknown> = {};
let printed: string;

// The routes are static, so the build itself runs them, from the minified bundle.
const answerOf = (route: string) => JSON.parse(readFileSync(app.path(`.next/server/app/${route}.body`), 'utf8'));

beforeAll(async () => {
  cpSync(path.join(__dirname, '../next-app'), app.folder, { recursive: true });
  // pnpm at its strictest: no package can reach one that it does not declare.
  app.write('pnpm-workspace.yaml', 'hoist: false\n');
  app.run([...pnpm, 'add', app.pack()]);
  app.run([...pnpm, 'exec', 'keelson', 'reflect', 'db/reflected.ts', '--out', 'db/model.types.ts']);

  await using decorated = await createTestDatabase();
  await using reflected = await createTestDatabase();
  const env = { NEXT_TELEMETRY_DISABLED: '1', DECORATED_URL: decorated.url, REFLECTED_URL: reflected.url };
  printed = app.run([...pnpm, 'exec', 'next', 'build'], env);
  for (const [route, { url }] of Object.entries({ decorated, reflected })) {
    const client = new Client(url);
    await client.connect();
    stored[route] = (await client.query('select discriminator from payments').finally(() => client.end())).rows;
  }
});
afterAll(() => app.remove());

describe("a Next.js production build, in pnpm's strict layout", () => {
  test.each(['decorated', 'reflected'])('keeps the names of %s classes', (route) => {
    expect(answerOf(route)).toEqual({ script: expect.stringContaining('"LabelPayment"'), cents: 250, labels: 1 });
    expect(stored[route]).toEqual([{ discriminator: 'Refund' }]);
  });

  test('gives one schema for both', () => {
    expect(answerOf('decorated').script).toBe(answerOf('reflected').script);
  });

  test('warns of classes that were given no name', () => {
    expect(answerOf('unnamed')).toEqual([expect.objectContaining({ code: 'class-name-mangled' })]);
    expect(printed).toContain('KEELSON_CLASS_NAME');
  });

  test('finds the decorated classes true to their types', () => {
    expect(app.run([...pnpm, 'exec', 'keelson', 'explain', '--context', 'db/decorated.ts'])).not.toContain('warning:');
  });
});
