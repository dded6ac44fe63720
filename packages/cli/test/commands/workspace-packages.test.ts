import { utimesSync } from 'node:fs';
import { ts } from 'ts-morph';
import { createProject, type TestProject } from '../support';

const compilerOptions = { strict: true, target: 'es2022', module: 'nodenext', experimentalDecorators: true };

/** Builds the package file by file, into a folder that no tsconfig names, as a bundler would. */
function build(project: TestProject): void {
  for (const file of project.list('domain/src')) {
    const source = project.read(`domain/src/${file}`);
    const options = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS, experimentalDecorators: true };
    project.write(`domain/dist/cjs/${file.replace(/ts$/, 'js')}`, ts.transpile(source, options));
    project.write(`domain/dist/cjs/${file.replace(/ts$/, 'd.ts')}`, ts.transpileDeclaration(source, {}).outputText);
  }
}

function createWorkspace(boat: string, context: string): TestProject {
  const project = createProject({
    'domain/package.json': { name: '@marina/domain', main: 'dist/cjs/index.js', dependencies: { keelson: '*' } },
    'domain/tsconfig.json': { compilerOptions },
    'domain/src/boat.ts': boat,
    'domain/src/index.ts': "export * from './boat';",
    'keelson.config.ts': "import { Db } from './db'; export default { createContext: () => new Db() };",
    'db.ts': `import { DbContext } from 'keelson'; import * as domain from '@marina/domain';
      export class Db extends DbContext { boats = this.set(domain.Boat); ${context} }`,
  });
  project.link('node_modules/@marina/domain', project.path('domain'));
  return project;
}

const STALE = { code: 1, stderr: expect.stringContaining('The build of @marina/domain is out of date') };

test("a built package's types module is kept fresh, and its build must follow", async () => {
  const project = createWorkspace(
    'export class Boat { id!: number; name!: string }',
    'configureConventions(c: any) { c.useTypes(domain.types); }',
  );
  await project.run(['reflect', 'src/boat.ts', '--out', 'src/model.types.ts'], { cwd: 'domain' });
  project.write('domain/src/index.ts', "export * from './boat'; export * from './model.types';");
  build(project);
  expect((await project.run(['migrations', 'add', 'Start'])).code).toBe(0);

  project.write('domain/src/boat.ts', 'export class Boat { id!: number; name?: string }');
  build(project);
  expect(await project.run(['check'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('domain/src/model.types.ts is out of date'),
  });
  expect(await project.run(['migrations', 'add', 'Optional'])).toMatchObject(STALE);
  // As when the build is restored from a cache.
  utimesSync(project.path('domain/src/model.types.ts'), 0, 0);
  expect(await project.run(['check'])).toMatchObject(STALE);
  build(project);
  expect((await project.run(['migrations', 'add', 'Optional'])).stdout).toContain('(1 step)');
});

test('a decorator that has changed since the build is noticed, and an edit that leaves the model alone is not', async () => {
  const boat = (length: number) =>
    `import { MaxLength } from 'keelson'; export class Boat { id: number = 0; @MaxLength(${length}) name: string = ''; }`;
  const project = createWorkspace(boat(10), '');
  build(project);
  expect((await project.run(['migrations', 'add', 'Start'])).code).toBe(0);
  project.write('domain/src/boat.ts', `// A comment.\n${boat(10)}`);
  expect((await project.run(['check', '--strict'])).code).toBe(0);
  project.write('domain/src/boat.ts', boat(20));
  expect(await project.run(['check'])).toMatchObject(STALE);
});
