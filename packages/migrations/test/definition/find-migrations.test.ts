import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { findMigrations } from '../../src/definition/find-migrations';

const folder = fs.mkdtempSync(join(tmpdir(), 'keelson-find-'));

afterAll(() => fs.rmSync(folder, { recursive: true }));

function find(script: string, ...indexes: string[]): Promise<unknown> {
  const root = fs.mkdtempSync(join(folder, 'app-'));
  for (const index of indexes) {
    fs.mkdirSync(dirname(join(root, index)), { recursive: true });
    fs.writeFileSync(join(root, index), `exports.migrations = [${JSON.stringify(index)}];`);
  }
  return findMigrations(script, root);
}

test('the folder nearest to the script is taken', async () => {
  expect(await find('dist/src/main.js', 'dist/migrations/index.js', 'build/migrations/index.js')).toEqual([
    'dist/migrations/index.js',
  ]);
});

test('a script elsewhere gets the only compiled folder, and never the source', async () => {
  expect(await find('tools/run.js', 'migrations/index.ts', 'build/migrations/index.js')).toEqual([
    'build/migrations/index.js',
  ]);
});

test('several folders, or none, are an error with the remedy', async () => {
  await expect(find('run.js', 'dist/migrations/index.js', 'build/migrations/index.js')).rejects.toThrow(
    /cannot choose between/,
  );
  await expect(find('run.js', 'migrations/index.ts')).rejects.toThrow(
    /found no compiled.*migrate\(\{ migrations \}\)/s,
  );
});

test('a test runner gets the source', async () => {
  const found = await find('node_modules/jest/bin/jest.js', 'src/migrations/index.ts', 'dist/migrations/index.js');
  expect(found).toEqual(['src/migrations/index.ts']);
});
