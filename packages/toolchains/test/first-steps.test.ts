import { readFileSync } from 'node:fs';
import path from 'node:path';
import { repository, UserProject } from './support/user-project';

let user: UserProject;
beforeEach(() => {
  user = new UserProject();
  user.write('package.json', '{}');
});
afterEach(() => user.remove());

const NO_DATABASE = { DATABASE_URL: undefined };

test("what init writes runs under Node 24's type stripping, compiles, and passes its strict check", () => {
  user.write('package.json', '{ "type": "module" }');
  user.run(['npm', 'install', user.pack(), 'node@24', 'typescript@6']);
  const keelson = (...args: string[]) => user.run(['npx', 'keelson', ...args], NO_DATABASE);
  const demo = /Node 24 also runs the demo without tsx: node (.*)/.exec(keelson('init'))?.[1] as string;
  keelson('migrations', 'add', 'Initial');
  keelson('database', 'update');
  expect(keelson('check')).toContain('All checks passed');

  const node = user.path('node_modules/node/bin/node');
  expect(user.run([node, demo], NO_DATABASE)).toBe('Blog 1, Logbook: Hello, Keelson\n');
  expect(user.run([node, 'src/db/migrations/index.ts'])).toBe('');
  user.run(['npx', 'tsc']);
  expect(user.run(['node', 'dist/src/db/demo.js'], NO_DATABASE)).toMatch(/^(Blog \d+, Logbook.*\n){2}$/);
});

test("the README's sample runs as pasted, by the commands that follow it", () => {
  const readme = readFileSync(path.join(repository, 'README.md'), 'utf8');
  const [, sample, commands] = /```ts\n(.*?)```.*?```sh\n(.*?)```/s.exec(readme) as string[];
  user.run(['npm', 'install', user.pack()]);
  user.write('marina.ts', sample);
  expect(commands).toContain('tsc --init');
  expect(user.run(['bash', '-ec', commands], NO_DATABASE)).toMatch(/^Tern 1$/m);
});
