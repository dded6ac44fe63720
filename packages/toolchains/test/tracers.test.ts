import { cpSync } from 'node:fs';
import path from 'node:path';
import { createTestDatabase } from 'keelson/testing';
import { UserProject } from './support/user-project';

let user: UserProject;
beforeAll(() => {
  user = new UserProject();
  cpSync(path.join(__dirname, '../tracers'), user.folder, { recursive: true });
  user.write('package.json', '{}');
  const tracers = [
    'dd-trace',
    '@opentelemetry/api',
    '@opentelemetry/instrumentation-pg',
    '@opentelemetry/sdk-trace-base',
  ];
  const drivers = ['old-pg@npm:pg@8.0.3', 'newest-pg@npm:pg@8'];
  user.run(['npm', 'install', '--ignore-scripts', '--omit=optional', user.pack(), ...tracers, ...drivers]);
});
afterAll(() => user.remove());

async function run(...command: string[]): Promise<string> {
  await using database = await createTestDatabase();
  return user.run(['node', ...command], { DATABASE_URL: database.url });
}

test.each([
  ['dd-trace', 'datadog.cjs'],
  ["OpenTelemetry's pg instrumentation", 'open-telemetry.cjs'],
])('under %s everything works, and the spans end and hold the SQL', async (_, program) => {
  const spans = await run(program);
  for (const sql of ['insert into "notes"', 'update "notes"', 'commit', 'pg_sleep(60)', 'select count(*)']) {
    expect(spans).toContain(sql);
  }
});

test.each(['old-pg', 'newest-pg'])('a pool from %s serves Keelson, and then its owner', async (driver) => {
  expect(await run('own-pool.cjs', driver)).toBe('2\n');
});
