import { existsSync } from 'node:fs';
import { cp, lstat, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { openSession } from '@keelson/postgres';
import { eventually, failureOf, scalar } from '../../../postgres/test/support/database';
import { runScript } from '../../../postgres/test/support/run-script';
import { EmbeddedServer } from '../../src/server/embedded-server';
import { binariesIn } from '../../src/server/installed-binaries';
import { findPostgresPackage, usableBinaries } from '../../src/server/packaged-binaries';

const { DATABASE_URL: _url, KEELSON_TEST_SERVER: _server, ...bareEnv } = process.env;
const show = (connection: string, setting: string) => scalar(openSession({ connection }), `show ${setting}`);

test('the server listens on loopback alone, needs its password, and leaves nothing when it is removed', async () => {
  const server = await EmbeddedServer.create();
  try {
    expect(await show(server.url, 'listen_addresses')).toBe('127.0.0.1');
    expect(await scalar(openSession({ connection: server.url }), `select upper('é')`)).toBe('É');
    const guessed = server.url.replace(server.password, 'postgres');
    expect(await failureOf(show(guessed, 'port'))).toMatchObject({ sqlState: '28P01' });
  } finally {
    await server.remove();
  }
  expect(existsSync(server.folder)).toBe(false);
  await expect(show(server.url, 'port')).rejects.toThrow(/Could not connect|was lost/);
  await server.remove();
});

const packaged = findPostgresPackage();

(packaged ? test : test.skip)(
  "the optional npm package's binaries work from a private folder, and without the links that an install script makes",
  async () => {
    const folder = await mkdtemp(join(tmpdir(), 'keelson-private-'));
    try {
      const filter = async (path: string) => !(await lstat(path)).isSymbolicLink();
      await cp(join(packaged!, 'native'), join(folder, 'native'), { recursive: true, filter });
      const server = await EmbeddedServer.create(undefined, async (account, scratch) =>
        binariesIn(await usableBinaries(folder, account, scratch), account),
      );
      expect(await show(server.url, 'port').finally(server.remove)).toBe(String(server.port));
    } finally {
      await rm(folder, { recursive: true });
    }
  },
);

test.each([
  ['ends by itself', ''],
  ['is interrupted', `process.kill(process.pid, 'SIGINT'); setInterval(() => {}, 1000);`],
  ['is killed', `process.kill(process.pid, 'SIGKILL');`],
])('with no set-up there is a database, and its server goes when the process %s', async (_, ending) => {
  const { child, output } = runScript(
    `const { url } = await testing.createTestDatabase();
    const { rows } = await postgres.openSession({ connection: url }).execute('show data_directory');
    await new Promise((resolve) => process.stdout.write(JSON.stringify([url, rows[0][0]]), resolve));
    ${ending}`,
    bareEnv,
  );
  let printed = '';
  child.stdout!.on('data', (text) => {
    printed += text;
  });
  await (ending ? failureOf(output) : output);
  const [url, dataFolder] = JSON.parse(printed);
  await eventually(() => !existsSync(dirname(dataFolder)));
  await expect(show(url, 'port')).rejects.toThrow(/ECONNREFUSED/);
});

test('the global set-up serves other processes until its teardown, and DATABASE_URL is used where set', async () => {
  const { output } = runScript(
    `await testing.globalSetup();
    const url = process.env.KEELSON_TEST_SERVER;
    const works = (connection) => postgres.openSession({ connection }).execute('select').then(() => true, () => false);
    const database = await testing.createTestDatabase();
    process.env.DATABASE_URL = url;
    const given = await testing.startPostgres();
    await given.stop();
    const before = [new URL(database.url).port === new URL(url).port, given.url === url, await works(url)];
    await testing.globalTeardown();
    console.log(...before, await works(url));`,
    bareEnv,
  );
  expect(await output).toBe('true true true false');
});
