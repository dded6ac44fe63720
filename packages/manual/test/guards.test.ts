import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { releases } from './support/releases';

const { removedNames } = require('../api-names.cjs');
const { knotsInPackages, knotsUnder } = require('../folder-imports.cjs');

function knotsAmong(files: Record<string, string>) {
  const root = mkdtempSync(path.join(tmpdir(), 'keelson-folders-'));
  try {
    for (const [file, text] of Object.entries(files)) {
      mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
      writeFileSync(path.join(root, file), text);
    }
    return knotsUnder(root);
  } finally {
    rmSync(root, { recursive: true });
  }
}

test('the folders of orm, model and postgres import one way', () => {
  expect(knotsInPackages()).toEqual([]);
});

test('a knot is found at any depth, through types and through a third folder', () => {
  const oneWay = { 'x/a/one.ts': `import '../b/two';`, 'x/b/two.ts': `import type { T } from '../c/three';` };
  expect(knotsAmong(oneWay)).toEqual([]);
  expect(knotsAmong({ ...oneWay, 'x/c/three.ts': `export * from '../a/other';` })).toHaveLength(1);
});

test('a name that a release offered cannot be removed', () => {
  const names = releases.flatMap(({ folder }) => readFileSync(path.join(folder, 'api-names.txt'), 'utf8').split('\n'));
  expect(removedNames(names)).toEqual([]);
  expect(removedNames(names.filter((name) => name !== 'index DbSet.upsert'))).toContain('index DbSet.upsert');
});
