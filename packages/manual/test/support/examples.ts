import path from 'node:path';
import { createTestDatabase } from 'keelson/testing';
import { MAIN, sourcesOf } from './pages';
import { useProject } from './project';

/** The types modules that a page imports but does not show. */
function typesModules(sources: Map<string, string>) {
  const imported = [...sources].flatMap(([file, code]) =>
    [...code.matchAll(/from '(\.[^']*model\.types)\.js'/g)].map(([, from]) =>
      path.join(path.dirname(file), `${from}.ts`),
    ),
  );
  return [...new Set(imported)].filter((file) => !sources.has(file));
}

/** Compiles the code of each page, and runs it on a database of its own. */
export function testExamples(pages: readonly { file: string; text: string }[]) {
  const { folder: project, write, node, keelson, compile } = useProject();
  const examples = pages
    .map(({ file, text }) => ({ file, name: path.basename(file, '.md'), sources: sourcesOf(text) }))
    .filter(({ sources }) => sources.size > 0);

  let diagnostics = '';

  beforeAll(() => {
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
        keelson(['reflect', ...files, '--out', path.join(name, out)]);
      }
    }
    try {
      compile();
    } catch (error) {
      diagnostics = String(error);
    }
  }, 300_000);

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
}
