import { chmod, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openSession } from '@keelson/postgres';
import { scalar } from '../../../postgres/test/support/database';
import { EmbeddedServer } from '../../src/server/embedded-server';
import { findPostgresPackage, usableBinaries } from '../../src/server/postgres-binaries';
import { serverAccount } from '../../src/server/server-account';

const installed = process.env.KEELSON_POSTGRES_BIN;
let folder: string;

beforeEach(async () => {
  folder = await mkdtemp(join(tmpdir(), 'keelson-installed-'));
  await chmod(folder, 0o755);
  jest.replaceProperty(process, 'env', { ...process.env, KEELSON_POSTGRES_BIN: folder });
});

afterEach(async () => {
  jest.restoreAllMocks();
  await rm(folder, { recursive: true });
});

const writeProgram = (name: string, body: string) =>
  writeFile(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });

test('the server is run from the folder that KEELSON_POSTGRES_BIN names', async () => {
  const real = installed || (await usableBinaries(findPostgresPackage(), await serverAccount(), folder));
  const calls = join(folder, 'calls');
  await writeFile(calls, '');
  await chmod(calls, 0o666);
  for (const name of ['initdb', 'pg_ctl']) {
    await writeProgram(name, `echo ${name} "$1" >> '${calls}'; exec '${join(real, name)}' "$@"`);
  }
  const server = await EmbeddedServer.create();
  expect(await scalar(openSession({ connection: server.url }), `select upper('é')`).finally(server.remove)).toBe('É');
  expect(await readFile(calls, 'utf8')).toMatch(/initdb --username=postgres\npg_ctl start/);
});

test('a folder without Postgres is refused, with the remedy', async () => {
  await expect(EmbeddedServer.create()).rejects.toThrow(/KEELSON_POSTGRES_BIN names .*initdb failed.*or unset it/);
});

test('a Postgres that is too old is refused, with the remedy', async () => {
  await writeProgram('initdb', 'echo "initdb (PostgreSQL) 16.4"');
  await expect(EmbeddedServer.create()).rejects.toThrow(/holds initdb \(PostgreSQL\) 16\.4.*17 or later.*DATABASE_URL/);
});
