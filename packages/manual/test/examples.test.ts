import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createTestDatabase } from 'keelson/testing';
import { MAIN, pages, repository, sourcesOf } from './support/pages';

// These run the built package, as a reader's project would; `pnpm test` builds it first.
const project = mkdtempSync(path.join(tmpdir(), 'keelson-manual-'));
const examples = pages
  .map(({ file, text }) => ({ file, name: path.basename(file, '.md'), sources: sourcesOf(text) }))
  .filter(({ sources }) => sources.size > 0);

function write(file: string, text: string) {
  mkdirSync(path.dirname(path.join(project, file)), { recursive: true });
  writeFileSync(path.join(project, file), text);
}

function node(args: string[], env = {}) {
  const options = { cwd: project, env: { ...process.env, ...env }, encoding: 'utf8', timeout: 110_000 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  if (status !== 0) throw new Error(`Exit code ${status}\n${stdout}${stderr}`);
  return stdout;
}

/** The types modules that a page imports but does not show. */
function typesModules(sources: Map<string, string>) {
  const imported = [...sources].flatMap(([file, code]) =>
    [...code.matchAll(/from '(\.[^']*model\.types)\.js'/g)].map(([, from]) =>
      path.join(path.dirname(file), `${from}.ts`),
    ),
  );
  return [...new Set(imported)].filter((file) => !sources.has(file));
}

let diagnostics = '';

beforeAll(() => {
  symlinkSync(path.join(__dirname, '../node_modules'), path.join(project, 'node_modules'), 'junction');
  write('package.json', '{ "type": "module" }');
  write(
    'tsconfig.json',
    JSON.stringify({
      compilerOptions: {
        strict: true,
        target: 'es2022',
        module: 'nodenext',
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        skipLibCheck: true,
        types: ['node', 'jest'],
        rootDir: '.',
      },
    }),
  );
  for (const { name, sources } of examples) {
    for (const [file, code] of sources) write(path.join(name, file), code);
    const classes = [...sources].filter(([file, code]) => file !== MAIN && /^export (abstract )?class/m.test(code));
    for (const out of typesModules(sources)) {
      const files = classes.map(([file]) => path.join(name, file));
      node([path.join(repository, 'packages/cli/keelson.cjs'), 'reflect', ...files, '--out', path.join(name, out)]);
    }
  }
  try {
    node([require.resolve('typescript/bin/tsc'), '--pretty', 'false']);
  } catch (error) {
    diagnostics = String(error);
  }
}, 300_000);

afterAll(() => rmSync(project, { recursive: true, force: true }));

test('every example compiles', () => {
  expect(diagnostics).toBe('');
});

test.each(examples)('the examples in $file run', async ({ name, sources }) => {
  await using database = await createTestDatabase();
  const env = { DATABASE_URL: database.url };
  const compiled = [...sources.keys()].map((file) => path.join(name, file.replace(/\.ts$/, '.js')));
  const tests = compiled.filter((file) => file.endsWith('.test.js'));
  const modules = compiled.filter((file) => !tests.includes(file));

  // A module that waits for ever would end the process without reaching the last line.
  write(
    `${name}.js`,
    `${modules.map((file) => `await import('./${file}');`).join('\n')}\nconsole.log('\\nreached the end');`,
  );
  expect(node([`${name}.js`], env)).toContain('reached the end');

  if (tests.length > 0) {
    const config = JSON.stringify({ rootDir: project, transform: {} });
    node(['--experimental-vm-modules', require.resolve('jest/bin/jest'), '--config', config, ...tests], env);
  }
});
