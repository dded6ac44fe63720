import { createProject, type TestProject } from '../support';

const BOAT = `import { type Decimal, MaxLength } from 'keelson/model';

export interface ErasedSoThatLinesMove {
  unused: string;
}

export class Boat {
  id!: number;
  @MaxLength(100) name!: string;
  price!: Decimal;
}
`;

const MARINA = `import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';
import { Boat } from './boat.js';
import { types } from './model.types.js';

export class Marina extends DbContext {
  boats = this.set(Boat);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Boat).property((b) => b.name).hasMaxLength(200);
  }
}
`;

const CONFIG =
  "export default { context: 'src/marina.ts', types: { files: ['src/boat.ts'], out: 'src/model.types.ts' } };";

function marina(files: Parameters<typeof createProject>[0] = {}): TestProject {
  return createProject({ 'src/boat.ts': BOAT, 'src/marina.ts': MARINA, 'keelson.config.ts': CONFIG, ...files });
}

describe('keelson explain', () => {
  it.each([true, false])(
    'names the TypeScript lines, with experimentalDecorators %s',
    async (experimentalDecorators) => {
      const project = marina({ 'tsconfig.json': { compilerOptions: { module: 'nodenext', experimentalDecorators } } });
      const { code, stdout, stderr } = await project.run(['explain', 'Boat.name']);
      expect(code).toBe(0);
      expect(stdout).toMatch(
        /maxLength +200 +fluent +src\/marina\.ts:13\n +100 +annotation +src\/boat\.ts:9 +overridden/,
      );
      expect(stdout).not.toContain('Boat.id');
      expect(stderr).toMatch(/warning: .*Boat\.price/);
    },
  );

  it('prints only JSON on stdout with --json, warnings included', async () => {
    const { version, subjects, warnings } = JSON.parse((await marina().run(['explain', 'Boat.name', '--json'])).stdout);
    expect(version).toBe(1);
    expect(subjects[0].settings).toContainEqual(
      expect.objectContaining({ setting: 'maxLength', value: 200, source: 'fluent', line: 13 }),
    );
    expect(warnings).toContainEqual({ code: expect.any(String), message: expect.stringContaining('Boat.price') });
  });

  it('explains the source as it is now, also when the config imports the context', async () => {
    const project = marina();
    await project.run(['reflect']);
    const factory = "import { Marina } from './src/marina.js';\nexport default { createContext: () => new Marina() };";
    project.write('keelson.config.ts', factory);
    project.write('src/boat.ts', BOAT.replace('price!: Decimal', 'launchedAt?: Date'));
    const { stdout, stderr } = await project.run(['explain', 'Boat']);
    expect(stdout).toContain('Boat.launchedAt');
    expect(stderr).toContain('Refreshed src/model.types.ts');
  });

  it('reports an unknown target and a wrong model without a stack trace', async () => {
    const unknown = await marina().run(['explain', 'Boat.nmae']);
    expect(unknown).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('Did you mean') });
    const keyless = await marina({ 'src/boat.ts': BOAT.replace('id!: number;', '') }).run(['explain']);
    expect(keyless).toMatchObject({ code: 1, stderr: expect.stringMatching(/ModelError: [\s\S]*Boat/) });
    expect(unknown.stderr + keyless.stderr).not.toMatch(/^\s+at /m);
  });
});
