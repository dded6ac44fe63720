import { createProject, type TestProject } from '../support';
import { classesIn, importsIn, reflectBoat, reflectIn } from './reflected';

const BOAT = 'export class Boat { id = 1 }';

describe('a relative import', () => {
  it.each([
    [{ module: 'nodenext' }, 'commonjs', './boat.js'],
    [{ module: 'esnext' }, 'module', './boat.js'],
    [{ module: 'commonjs' }, 'commonjs', './boat'],
    [{ module: 'esnext', moduleResolution: 'bundler' }, 'module', './boat'],
    [{ module: 'nodenext', rewriteRelativeImportExtensions: true }, 'module', './boat.ts'],
  ])('suits %j in a package of type %s', async (compilerOptions, type, specifier) => {
    const module = await reflectBoat(BOAT, { 'tsconfig.json': { compilerOptions }, 'package.json': { type } });
    expect(importsIn(module)).toEqual([`import { Boat } from '${specifier}';`]);
  });

  it('ends as the imports of the listed files do', async () => {
    const module = await reflectBoat(`import './sail';\n${BOAT}`, { 'src/sail.ts': '' });
    expect(importsIn(module)).toEqual(["import { Boat } from './boat';"]);
  });

  it('keeps the format of an .mts file, and reaches a class behind a path alias', async () => {
    const project = createProject({
      'tsconfig.json': { compilerOptions: { module: 'preserve', paths: { '~/*': ['./lib/*'] } } },
      'src/boat.mts': "import type { Sail } from '~/sail';\nexport class Boat { sail?: Sail }",
      'lib/sail.ts': 'export class Sail { id = 1 }',
    });
    expect(importsIn(await reflectIn(project, ['src/*.mts']))).toEqual([
      "import { Sail } from '../lib/sail';",
      "import { Boat } from './boat.mjs';",
    ]);
  });
});

describe('a class in another package of a monorepo', () => {
  const OUT = 'service/src/model.types.ts';

  function monorepo(manifest: object, files: Parameters<typeof createProject>[0] = {}): TestProject {
    const project = createProject({
      'domain/package.json': { name: '@app/domain', ...manifest },
      'domain/tsconfig.json': {
        compilerOptions: { composite: true, module: 'nodenext', rootDir: 'src', outDir: 'dist' },
      },
      'domain/src/index.ts': "export { Boat as Vessel } from './boat.js';",
      'domain/src/boat.ts': 'export class Boat { id = 1; private _code = ""; log?: Log }\nexport class Log { id = 1 }',
      'service/package.json': { name: '@app/service' },
      'service/tsconfig.json': { compilerOptions: { module: 'nodenext' } },
      'service/src/berth.ts': "import type { Vessel } from '@app/domain';\nexport class Berth { boat?: Vessel }",
      ...files,
    });
    project.link('service/node_modules/@app/domain', project.path('domain'));
    return project;
  }

  const expectImportedByName = (module: string): void => {
    expect(importsIn(module)).toEqual(["import { Berth } from './berth.js';", "import { Vessel } from '@app/domain';"]);
    expect(classesIn(module).Berth.members.boat.class).toBe('Vessel');
    expect(classesIn(module).Vessel).toMatchObject({
      name: 'Boat',
      members: {
        _code: { kind: 'string', hidden: true },
        log: { unmappable: 'Log (the package @app/domain does not export the class)' },
      },
    });
  };

  it('is imported by package name when the package ships its source', async () => {
    expectImportedByName(await reflectIn(monorepo({ exports: './src/index.ts' }), ['service/src'], OUT));
  });

  it('is read from the source of a project reference that is not built', async () => {
    const tsconfig = { compilerOptions: { module: 'nodenext' }, references: [{ path: '../domain' }] };
    const project = monorepo({ exports: './dist/index.js' }, { 'service/tsconfig.json': tsconfig });
    expectImportedByName(await reflectIn(project, ['service/src'], OUT));
  });

  it('is described once, from its listed source, when the package is imported as built', async () => {
    const project = monorepo(
      { exports: './dist/index.js' },
      {
        'domain/dist/index.d.ts': "export { Boat as Vessel } from './boat.js';",
        'domain/dist/boat.d.ts': 'export declare class Boat { id: number; private _code; }',
      },
    );
    expectImportedByName(await reflectIn(project, ['service/src', 'domain/src/*.ts'], OUT));
  });

  it('is imported through a subpath pattern of the package', async () => {
    const project = monorepo({ exports: { './*': './src/*.ts' } });
    const module = await reflectIn(project, ['domain/src/boat.ts'], OUT);
    expect(importsIn(module)).toEqual(["import { Boat, Log } from '@app/domain/boat';"]);
  });

  it('is refused when the package cannot be imported', async () => {
    const reflected = reflectIn(monorepo({ exports: './dist/index.js' }), ['domain/src/boat.ts'], OUT);
    await expect(reflected).rejects.toThrow('Boat is in the package @app/domain, which model.types.ts cannot import');
  });
});

describe('a class in an installed package', () => {
  it('is part of the model only if the package depends on Keelson', async () => {
    const module = await reflectBoat(
      "import type { Big } from 'big';\nimport type { User } from 'users';\nexport class Boat { a!: Big; b!: User }",
      {
        'node_modules/big/package.json': { name: 'big' },
        'node_modules/big/index.d.ts': 'export declare class Big { digits: number[] }',
        'node_modules/users/package.json': { name: 'users', peerDependencies: { keelson: '*' } },
        'node_modules/users/index.d.ts': 'export declare class User { id: number }',
      },
    );
    expect(classesIn(module).Boat.members).toEqual({
      a: { unmappable: 'Big (a class from a library)' },
      b: { class: 'User' },
    });
    expect(importsIn(module)).toContain("import { User } from 'users';");
  });
});
