import { cpSync } from 'node:fs';
import path from 'node:path';
import { createTestDatabase } from 'keelson/testing';
import { repository, UserProject } from './support/user-project';

let user: UserProject;
beforeEach(() => {
  user = new UserProject();
});
afterEach(() => user.remove());

const tool = (name: string) => path.join(repository, 'node_modules/.bin', name);

test('publint finds no fault in the tarball', () => {
  expect(user.run([tool('publint'), 'run', user.pack(), '--strict'])).not.toMatch(/Errors|Warnings/);
});

test('the types are right under every module resolution', () => {
  expect(user.run([tool('attw'), user.pack()])).toContain('No problems found');
});

test('installing from git builds a package that works', async () => {
  cpSync(path.join(__dirname, '../app/src'), user.path('src'), { recursive: true });
  cpSync(path.join(__dirname, '../app/tsconfig.json'), user.path('tsconfig.json'));
  user.write('package.json', '{ "type": "module" }');
  user.run(['npm', 'install', `git+file://${repository}`, '@types/node@20']);
  user.run(['npx', 'keelson', 'reflect', 'src/boat.ts', 'src/sail.ts', '--out', 'src/model.types.ts']);
  user.run([tool('tsc'), '--outDir', 'out']);

  await using database = await createTestDatabase();
  expect(user.run(['node', 'out/src/decorated.js'], { DATABASE_URL: database.url })).toBe('sailed\n');
});

test('the example runs as a pnpm monorepo of its own', async () => {
  cpSync(path.join(repository, 'packages/example'), user.folder, {
    recursive: true,
    filter: (source) => !/^(node_modules|dist|.*\.tsbuildinfo)$/.test(path.basename(source)),
  });
  user.write('pnpm-workspace.yaml', `packages: [domain, service]\noverrides:\n  keelson: file:${user.pack()}\n`);
  const pnpm = ['npx', '-y', 'pnpm@10'];
  user.run([...pnpm, 'install', '--no-frozen-lockfile']);

  await using database = await createTestDatabase();
  expect(user.run([...pnpm, 'demo'], { DATABASE_URL: database.url })).toContain('"name": "Tern"');
  user.run([...pnpm, 'exec', 'keelson', 'check', '--connection', database.url], {}, user.path('service'));
  expect(user.run([...pnpm, 'test'], { DATABASE_URL: undefined })).toMatch(/Tests:\s+\d+ passed/);
});

test('keelson/kysely fits db.kysely in an ES module project under pnpm, which hides Kysely itself', async () => {
  user.write('package.json', '{ "type": "module" }');
  user.run(['npx', '-y', 'pnpm@10', 'add', user.pack(), '@types/node@20', '--config.optional=false']);
  user.write(
    'main.ts',
    `import { DbContext } from 'keelson';
     import { sql } from 'keelson/kysely';
     const db = new DbContext({ connection: process.env.DATABASE_URL });
     const { rows } = await sql<{ one: number }>\`select 1 as one\`.execute(db.kysely);
     const { two } = await db.kysely.selectNoFrom(sql<number>\`2\`.as('two')).executeTakeFirstOrThrow();
     console.log(rows[0].one + two);
     await db.dispose();`,
  );
  user.run([
    tool('tsc'),
    ...'--strict --skipLibCheck --module nodenext --target es2022 --types node main.ts'.split(' '),
  ]);

  await using database = await createTestDatabase();
  expect(user.run(['node', 'main.js'], { DATABASE_URL: database.url })).toBe('3\n');
});
