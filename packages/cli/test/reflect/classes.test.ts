import { reflect } from '../../src/reflect';
import { createProject } from '../support';
import { classesIn, importsIn, OUT, reflectBoat, reflectIn } from './reflected';

describe('the members of a class', () => {
  it('come base first, with generics resolved, through files that were not listed', async () => {
    const classes = classesIn(
      await reflectBoat(
        `import { Keyed } from './keyed.js';
        abstract class Named<K> extends Keyed<K> { name?: string; abstract code: string }
        export class Boat extends Named<bigint> { draft = 1; code = ''; override name = '' }`,
        { 'src/keyed.ts': 'export abstract class Keyed<K> { id!: K; earlier: K[] = [] }' },
      ),
    );
    expect(Object.entries(classes.Boat.members)).toEqual([
      ['id', { kind: 'bigint' }],
      ['earlier', { kind: 'bigint', array: true }],
      ['name', { kind: 'string' }],
      ['code', { kind: 'string' }],
      ['draft', { kind: 'integer' }],
    ]);
    expect(Object.keys(classes)).toEqual(['Boat', 'Keyed']);
    expect(classes.Keyed).toMatchObject({ abstract: true, members: { id: { unmappable: 'K' } } });
  });

  it('include those of a mixin, after those of its base', async () => {
    const module = await reflectBoat(`
      class Base { id!: number; constructor(public owner: string) {} }
      const Stamped = <T extends new (...args: any[]) => object>(base: T) => class extends base { at = new Date() };
      export class Boat extends Stamped(Base) { name = '' }`);
    expect(Object.keys(classesIn(module).Boat.members)).toEqual(['id', 'owner', 'at', 'name']);
    expect(classesIn(module).Boat.constructorParameters).toEqual(['owner']);
  });

  it('are fields, parameter properties and accessors, and never behaviour', async () => {
    const { Boat } = classesIn(
      await reflectBoat(`
        export class Boat {
          static count = 0;
          #secret = 1;
          [Symbol.toStringTag] = 'Boat';
          private _name = '';
          protected rank?: number;
          accessor draft = 0;
          readonly kind = 'boat';
          assigned;
          'odd name' = true;
          __proto__ = '';
          onLaunch?: () => void;
          handler: Function = () => {};
          constructor(readonly id: number, private owner: string | null, extra = 1) { this.assigned = new Date(); }
          get name() { return this._name; }
          set name(value: string) { this._name = value; }
          get label(): string { return ''; }
          set code(value: number) {}
          launch(): void {}
        }`),
    );
    expect(Boat.constructorParameters).toEqual(['id', 'owner', 'extra']);
    expect(Object.entries(Boat.members)).toEqual([
      ['_name', { kind: 'string', hidden: true }],
      ['rank', { kind: 'integer', optional: true, hidden: true }],
      ['draft', { kind: 'integer', accessor: 'get-set' }],
      ['kind', { kind: 'string' }],
      ['assigned', { kind: 'timestamp' }],
      ['odd name', { kind: 'boolean' }],
      ['__proto__', { kind: 'string' }],
      ['id', { kind: 'integer' }],
      ['owner', { kind: 'string', nullable: true, hidden: true }],
      ['name', { kind: 'string', accessor: 'get-set' }],
      ['label', { kind: 'string', accessor: 'get' }],
      ['code', { kind: 'integer', accessor: 'set' }],
    ]);
  });

  it.each([
    ['without strictNullChecks', { compilerOptions: { strict: false, strictNullChecks: false } }],
    ['without a tsconfig', undefined],
  ])('keep their nullability in a project %s', async (_, tsconfig) => {
    const module = await reflectBoat('export class Boat { a: string | null; b?: Buffer }', {
      'tsconfig.json': tsconfig,
    });
    expect(classesIn(module).Boat.members).toEqual({
      a: { kind: 'string', nullable: true },
      b: { kind: 'bytes', buffer: true, optional: true },
    });
  });
});

describe('the classes in the module', () => {
  it('compile however they are named and exported', async () => {
    const project = createProject({
      'src/a.ts': 'export class Boat { id = 1; private constructor() {} }\nexport class types { id = 1 }',
      'src/b.ts': "import { Boat as A } from './a.js';\nexport default class Boat { tender?: A }",
      'src/c-class.ts': 'export default class { id = 1 }',
      'src/d.ts': `class Inner { id = 1 }
        export { Inner as Outer };
        export namespace Fleet { export class Ship { id = 1 } }
        export const Raft = class { id = 1 };
        export class Date { day = 1 }
        export class Log { on!: Date }`,
    });
    const module = await reflectIn(project, ['src']);
    expect(importsIn(module)).toEqual([
      "import { Boat, types as types_2 } from './a.js';",
      "import Boat_2 from './b.js';",
      "import CClass from './c-class.js';",
      "import { Date, Fleet, Log, Outer, Raft } from './d.js';",
    ]);
    const classes = classesIn(module);
    expect(classes.Boat_2).toEqual({
      class: 'Boat_2',
      name: 'Boat',
      members: { tender: { class: 'Boat', optional: true } },
    });
    expect([classes.Outer.name, classes['Fleet.Ship'].name, classes.Raft.name]).toEqual(['Inner', 'Ship', 'Raft']);
    expect(classes.Log.members.on).toEqual({ class: 'Date' });
    expect(await project.typeCheck()).toEqual([]);
  });

  it('are those that a context uses, and not the context', async () => {
    const module = await reflectBoat(
      `import { DbContext, type ModelBuilder } from 'keelson';
      import { Ketch, Ship } from './ship.js';
      import { types } from './model.types.js';
      export class Marina extends DbContext {
        ships = this.set(Ship);
        protected override onModelCreating(model: ModelBuilder): void { model.entity(Ketch); }
      }`,
      {
        'src/ship.ts': `import type { Marina } from './boat.js';
          export class Ship { id = 1; db?: Marina }
          export class Ketch extends Ship {}
          export class Unused {}`,
      },
    );
    expect(Object.keys(classesIn(module))).toEqual(['Ketch', 'Ship']);
    expect(Object.keys(classesIn(module).Ship.members)).toEqual(['id']);
  });

  it('leave out, with a note, one that is not exported as a value', async () => {
    const project = createProject({ 'src/boat.ts': 'class Boat {}\nexport type { Boat };\nclass Sail {}' });
    const { notes, classCount } = await reflect({ files: ['src'], out: OUT, cwd: project.root });
    expect(classCount).toBe(0);
    expect(notes).toEqual([
      expect.stringContaining('boat.ts:1:1: Boat is left out, since boat.ts does not export the class.'),
      expect.stringContaining('boat.ts:3:1: Sail is left out'),
    ]);
  });
});

describe('source that the checker cannot make sense of', () => {
  it.each([
    ['a syntax error', 'export class Boat { id: number = ; }', /boat\.ts:1:34: Expression expected/],
    ['a syntax error in an import', "import './broken.js';", /broken\.ts:1:\d+: '}' expected/],
    [
      'an unknown name',
      'export class Boat { rig!: Rigg | null }',
      /Boat\.rig, Rigg \| null, does not[\s\S]*name 'Rigg'/,
    ],
    ['an unknown element', 'export class Boat { sails!: Sail[] }', /Boat\.sails/],
    ['an unknown initial value', 'export class Boat { id = nextId() }', /Boat\.id[\s\S]*name 'nextId'/],
    ['an unknown type argument', 'class B<K> { id!: K }\nexport class Boat extends B<Key> {}', /Boat\.id/],
    ['an alias of an unknown name', 'type A = Missing;\nexport class Boat { a?: A }', /Boat\.a/],
    [
      'a missing module',
      "import { Rig } from './rig.js';\nexport class Boat { rig!: Rig }",
      /Cannot find module '.\/rig/,
    ],
    ['a missing base', "import { Base } from 'gone';\nexport class Boat extends Base {}", /base class of Boat, Base/],
    ['a missing base of a base', 'class Base extends Gone {}\nexport class Boat extends Base {}', /base class of Base/],
  ])('is refused for %s, and nothing is written', async (_, source, message) => {
    const project = createProject({ 'src/boat.ts': source, 'src/broken.ts': 'export class Broken {' });
    await expect(reflectIn(project, ['src/boat.ts'])).rejects.toThrow(message);
    expect(project.exists(OUT)).toBe(false);
  });

  it('is refused for a tsconfig whose base is missing', async () => {
    const reflected = reflectBoat('export class Boat {}', { 'tsconfig.json': { extends: './gone.json' } });
    await expect(reflected).rejects.toThrow(/Cannot read .*tsconfig\.json:\n.*gone\.json/);
  });
});
