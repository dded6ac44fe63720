import { createTestDatabase } from 'keelson/testing';
import { createProject, type RunOptions, type TestProject } from '../support';

/** Runs the commands that `init` printed, with the repository's compiler in place of tsx, and gives the last one's output. */
async function follow(project: TestProject, instructions: string, options: RunOptions = {}): Promise<string> {
  let output = '';
  for (const [, tool, rest] of instructions.matchAll(/^ {2}npx (\w+) (.*)$/gm)) {
    const outcome = await (tool === 'tsx' ? project.runScript(rest!, options) : project.run(rest!.split(' '), options));
    expect(outcome).toMatchObject({ code: 0 });
    output = outcome.stdout;
  }
  return output;
}

describe('keelson init', () => {
  it('makes an empty folder a project that type-checks and runs on the embedded database', async () => {
    const project = createProject({ 'package.json': undefined, 'tsconfig.json': undefined });
    const { code, stdout } = await project.run(['init']);
    expect(code).toBe(0);
    expect(await follow(project, stdout)).toBe('Blog 1, Logbook: Hello, Keelson\n');
    expect(project.exists('.pglite')).toBe(true);
    expect(await project.typeCheck()).toEqual([]);
  });

  it("keeps an existing project's files and import style, and uses DATABASE_URL", async () => {
    const own = {
      'package.json': '{ "name": "app" }',
      'tsconfig.json': '{ "compilerOptions": { "module": "commonjs", "target": "es2022" } }',
      '.gitignore': 'node_modules\n',
    };
    const project = createProject(own);
    const { stdout } = await project.run(['init', 'lib/data']);
    for (const [file, text] of Object.entries(own)) expect(project.read(file)).toBe(text);
    expect(stdout).toContain('Add .pglite/ to .gitignore');
    expect(stdout).toMatch(/does not run under Node's own type stripping: .*rewriteRelativeImportExtensions/);
    expect(project.read('lib/data/context.ts')).toContain("from './entities/blog';");

    const database = await createTestDatabase();
    try {
      expect(await follow(project, stdout, { env: { DATABASE_URL: database.url } })).toContain('Logbook');
      expect(project.exists('.pglite')).toBe(false);
    } finally {
      await database.drop();
    }
  });

  it('writes nothing where a file is in the way, and then only a config for the context that is there', async () => {
    const context = "import { DbContext } from 'keelson';\nexport class Mine extends DbContext {}";
    const project = createProject({ 'src/db/context.ts': context });
    const before = project.list('.');
    expect(await project.run(['init'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('src/db/context.ts exists'),
    });
    expect([project.list('.'), project.list('src/db')]).toEqual([before, ['context.ts']]);

    expect((await project.run(['init', '--context', 'src/db/context.ts'])).code).toBe(0);
    expect((await project.run(['explain'])).code).toBe(0);
    expect(await project.run(['init'])).toMatchObject({ code: 1, stderr: expect.stringContaining('set up already') });
  });
});
