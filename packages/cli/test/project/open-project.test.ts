import { createProject } from '../support';

type Files = Parameters<typeof createProject>[0];

/** A context that prints what it is made with. */
const context = (name: string, parameters = ''): string => `
  export class ${name} extends DbContext {
    constructor(options: { connection?: string }${parameters}) {
      super(options);
      console.log('made ${name}', options.connection, ...[...arguments].slice(1));
    }
  }`;

const IMPORT = "import { DbContext } from 'keelson';";
const config = (settings: string): string =>
  `import { defineConfig } from 'keelson';\nexport default defineConfig({ ${settings} });`;
const project = (files: Files = {}) =>
  createProject({
    'src/marina.ts': IMPORT + context('Marina'),
    'keelson.config.ts': config("context: 'src/marina.ts'"),
    ...files,
  });
const made = ({ stdout, stderr }: { stdout: string; stderr: string }): string =>
  /^made (.*)$/m.exec(stdout)?.[1] ?? stderr;

describe('the connection', () => {
  it('comes from .env, unless the real environment has it', async () => {
    const app = project({ '.env': Buffer.from('\ufeffDATABASE_URL="pglite:memory"\r\n', 'utf16le') });
    expect(made(await app.run(['explain']))).toBe('Marina pglite:memory');
    expect(made(await app.run(['explain'], { env: { DATABASE_URL: 'pglite:/real' } }))).toBe('Marina pglite:/real');
  });

  it('comes from --env-file, over the environment and without .env', async () => {
    const app = project({
      '.env': 'DATABASE_URL=pglite:/dev',
      staging: 'DATABASE_URL=" pglite:/staging "',
      bare: 'A=1#2\nB=3 # three',
    });
    const env = { DATABASE_URL: 'pglite:/real' };
    expect(made(await app.run(['explain', '--env-file', 'staging'], { env }))).toBe('Marina pglite:/staging');
    const bare = await app.run(['explain', '--env-file', 'bare']);
    expect([made(bare), bare.stderr.match(/\w+ ends at its #/g)]).toEqual(['Marina undefined', ['A ends at its #']]);
    expect(made(await app.run(['explain', '--env-file', 'nope']))).toMatch(/nope.*(?:not found|does not exist)/);
  });

  it('comes from the config first, which sees .env, and is the same from a folder below', async () => {
    const app = project({
      '.env': 'DATABASE_URL=pglite:memory\nFOLDER=data',
      'keelson.config.ts': config("context: 'src/marina.ts', connection: 'pglite:' + process.env.FOLDER"),
    });
    expect(made(await app.run(['explain'], { cwd: 'src' }))).toBe(`Marina pglite:${app.path('data')}`);
  });
});

describe('the context', () => {
  it('is the one that --context names, over the config', async () => {
    const app = project({ 'src/two.ts': IMPORT + context('Harbour') + context('Yard') });
    expect(made(await app.run(['explain', '--context', 'src/two.ts#Yard']))).toBe('Yard undefined');
    expect(made(await app.run(['explain', '--context', 'src/two.ts']))).toContain('several contexts: Harbour, Yard');
    expect(made(await app.run(['explain', '--context', 'src/two.ts#Yrad']))).toContain("Did you mean 'Yard'?");
  });

  it('is the subclass, when its base is exported too', async () => {
    const marina = `${IMPORT} export abstract class Base extends DbContext {} ${context('Marina').replace('DbContext', 'Base')}`;
    expect(made(await project({ 'src/marina.ts': marina }).run(['explain']))).toBe('Marina undefined');
  });

  it('is made by createContext when its constructor takes more', async () => {
    const app = project({ 'src/marina.ts': IMPORT + context('Marina', ', tenant: string') });
    expect(made(await app.run(['explain']))).toContain('add createContext');
    const factory = config(
      "createContext: async (options) => new Marina(options, 'tooling'), connection: 'pglite:memory'",
    );
    app.write('keelson.config.ts', `import { Marina } from './src/marina.js';\n${factory}`);
    expect(made(await app.run(['explain']))).toBe('Marina pglite:memory tooling');
  });
});

describe('the config file', () => {
  it.each([
    ['keelson.config.cjs', "module.exports = { context: 'src/marina.ts' };"],
    ['keelson.config.mjs', "export default { context: 'src/marina.ts' };"],
  ])('may be %s', async (file, text) => {
    expect(made(await project({ 'keelson.config.ts': undefined, [file]: text }).run(['explain']))).toBe(
      'Marina undefined',
    );
  });

  it.each([
    [config("contxt: 'src/marina.ts'"), "unknown setting 'contxt'. Did you mean 'context'?"],
    [config("types: { files: 'src' }"), "'types' must be { files: string[], out: string }"],
    [config('createContext: () => ({})'), 'must return an instance of a class that extends DbContext'],
    ["export const context = 'src/marina.ts';", 'must export its settings'],
  ])('is refused with the reason for %s', async (text, message) => {
    const outcome = await project({ 'keelson.config.ts': text }).run(['explain']);
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  });
});
