import { createProject, type Outcome } from '../support';

type Files = Parameters<typeof createProject>[0];

const tsconfig = (options: object): object => ({ compilerOptions: { strict: true, module: 'nodenext', ...options } });

/** Has the command load `src/main.ts`, as it would a context. */
function load(main: string, files: Files = {}, links: Record<string, string> = {}): Promise<Outcome> {
  const project = createProject({ 'src/main.ts': main, ...files });
  for (const [name, folder] of Object.entries(links)) project.link(`node_modules/${name}`, project.path(folder));
  return project.run(['explain', '--context', 'src/main.ts']);
}

/** What the module printed, once it has run to its end. */
async function printedBy(...args: Parameters<typeof load>): Promise<string> {
  const { stdout, stderr } = await load(...args);
  expect(stderr).toContain('src/main.ts exports no class that extends DbContext');
  return stdout.trim();
}

const DEPENDENCIES = {
  'node_modules/esm-only/package.json': { name: 'esm-only', type: 'module', exports: { import: './index.js' } },
  'node_modules/esm-only/index.js': "export const late = await Promise.resolve('late'); export default 'esm';",
  'node_modules/old/package.json': { name: 'old' },
  'node_modules/old/index.js': "module.exports = Object.assign(() => 'old', { ['dyn' + 'amic']: 'dynamic' });",
};

describe("loading the user's TypeScript", () => {
  it.each(['module', 'commonjs'])('runs every kind of import in a package of type %s', async (type) => {
    const main = `#!/usr/bin/env node
      import esm, { late } from 'esm-only';
      import old, { dynamic } from 'old';
      import { basename } from 'node:path';
      import data from './data.json' with { type: 'json' };
      import { a } from './a.js';
      import { b } from './b.mjs';
      import { c } from './folder';
      import { d } from '@/d';
      import { e } from '@/plain.cjs';
      const { f } = await import('./f.ts');
      const wrong: number = 'type errors do not matter';
      console.log(esm, late, old(), dynamic, data.n, a, b, c, d, e, f, basename(import.meta.url));`;
    const printed = await printedBy(main, {
      ...DEPENDENCIES,
      'package.json': { type },
      'tsconfig.json': tsconfig({ paths: { '@/*': ['./lib/*'] }, verbatimModuleSyntax: true }),
      'src/data.json': { n: 1 },
      'src/a.ts': "export const a = await new Promise((resolve) => setTimeout(resolve, 5, 'a'));",
      'src/b.mts': "export const b = 'b';",
      'src/folder/index.ts': "export * from './c.js';",
      'src/folder/c.ts': "export const c = 'c';",
      'lib/d.ts': "const enum D { Value = 'd' }\nexport const d = D.Value;",
      'lib/plain.cjs': "exports.e = 'e';",
      'src/f.ts': "export const f = 'f';",
    });
    expect(printed).toBe('esm late old dynamic 1 a b c d e f main.ts');
  });

  it('leaves room for require and __dirname, built in or declared', async () => {
    const main = `import { createRequire } from 'node:module';
      import legacy = require('./legacy.cjs');
      const require = createRequire(import.meta.url);
      const __dirname = 'mine';
      console.log(require('old')(), __dirname, legacy());`;
    const printed = await printedBy(main, {
      ...DEPENDENCIES,
      'src/legacy.cts': "export = () => require('./lazy').value + require('path').basename(__dirname);",
      'src/lazy.ts': "import { sep } from 'node:path/posix';\nexport const value: string = sep;",
    });
    expect(printed).toBe('old mine /src');
  });

  it('runs files that import each other once each, also when they are started together', async () => {
    const main = `const [a, b] = await Promise.all([import('./a.js'), import('./b.js')]);
      console.log(a.other() === b.B, b.other() === a.A);`;
    const half = (own: string, other: string): string => `import './slow.js';
      import { ${other} } from './${other.toLowerCase()}.js';
      console.log('${own}');
      export class ${own} {}
      export const other = () => ${other};`;
    const printed = await printedBy(main, {
      'src/a.ts': half('A', 'B'),
      'src/b.ts': half('B', 'A'),
      'src/slow.ts': 'await 0;',
    });
    expect(printed.split('\n').sort()).toEqual(['A', 'B', 'true true']);
  });

  it('emits the decorator metadata that tsc would', async () => {
    const main = `import 'keelson/model';
      import { Rig, Flag, type Name, Sail, Side, type Shape } from './kinds.js';
      import type { Oar } from './kinds.js';
      const show = (target: object, key: string) => console.log(key, (Reflect as any).getMetadata('design:type', target, key)?.name);
      class Boat {
        @show rig!: Rig; @show flag!: Flag; @show side!: Side; @show name!: Name; @show sail!: Sail;
        @show shape!: Shape; @show oar!: Oar; @show at!: Date; @show maybe!: string | null;
      }`;
    const printed = await printedBy(main, {
      'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }),
      'src/kinds.ts': `export enum Rig { A } export enum Flag { A = 'a' } export const enum Side { A }
        export type Name = string; export class Sail {} export class Oar {} export interface Shape { a: 1 }`,
    });
    expect(printed.replaceAll('\n', ', ')).toBe(
      'rig Number, flag String, side Number, name String, sail Sail, shape Object, oar Function, at Date, maybe Object',
    );
  });

  it('compiles each workspace package with its own decorators and class fields', async () => {
    const probe = `const kind = (...args: unknown[]) => console.log(typeof args[1] === 'string' ? 'legacy' : 'standard');
      class Probe { @kind field!: string }
      console.log('field' in new Probe());`;
    const printed = await printedBy(
      `import 'domain-package';\n${probe}`,
      {
        'tsconfig.json': tsconfig({ experimentalDecorators: true, target: 'es2020' }),
        'domain/package.json': { name: 'domain-package', exports: './index.ts' },
        'domain/tsconfig.json': tsconfig({ target: 'esnext' }),
        'domain/index.ts': probe,
      },
      { 'domain-package': 'domain' },
    );
    expect(printed.split('\n')).toEqual(['standard', 'true', 'legacy', 'false']);
  });

  it('inlines a const enum that a built package declares', async () => {
    const printed = await printedBy("import { Side } from 'sides';\nconsole.log(Side.Port);", {
      'node_modules/sides/index.d.ts': "export declare const enum Side { Port = 'port' }",
      'node_modules/sides/index.js': '',
    });
    expect(printed).toBe('port');
  });

  it("gives the command's own Keelson, whichever copy is nearer", async () => {
    const printed = await printedBy("import { DbContext } from 'keelson';\nconsole.log(typeof DbContext);", {
      'src/node_modules/keelson/index.js': "throw new Error('the other copy');",
    });
    expect(printed).toBe('function');
  });

  it.each([
    ['a syntax error', 'const a = ;', 'src/main.ts:1:11: Expression expected'],
    ['a missing import', "import './gone.js';", "src/main.ts imports './gone.js', which cannot be found"],
    ['a missing types module', "import './model.types.js';", 'Write it with `keelson reflect'],
    ['an exception', 'interface A {\n  a: 1;\n}\n\nJSON.parse("{");', 'src/main.ts:5 threw SyntaxError'],
  ])('reports %s at its place, without a stack trace', async (_, main, message) => {
    const { code, stderr } = await load(main);
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});
