import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, cp, readdir, writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { closePools, openSession } from '@keelson/postgres';
import { EmbeddedServer } from '../../../testing/src/server/embedded-server';
import { freePort } from '../../../testing/src/server/free-port';
import { server as features } from '../../../testing/test/support/server-features';
import { eventually, scalar } from './database';

export { EmbeddedServer };

/** Where to look for a program that the system provides. */
export function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** A suite with a server of its own, which it may stop. It is skipped, with the reason, where a program is missing. */
export function describeOnOwnServer(title: string, suite: (server: () => EmbeddedServer) => void, needs?: string) {
  const missing = !features.canStartServer ? 'Postgres' : needs && !findProgram(needs) ? needs : undefined;
  if (missing) process.stderr.write(`Skipping "${title}": ${missing} is not installed.\n`);
  (missing ? describe.skip : describe)(missing ? `${title} (skipped: ${missing} is not installed)` : title, () => {
    let server: EmbeddedServer;
    beforeAll(async () => {
      server = await EmbeddedServer.create();
    });
    suite(() => server);
    afterAll(async () => {
      await server.remove();
      await closePools();
    });
  });
}

/** A streaming replica, made from a cold copy, since the embedded binaries have no pg_basebackup. */
export async function startReplica(primary: EmbeddedServer): Promise<EmbeddedServer> {
  return EmbeddedServer.create(async (replica) => {
    const { dataFolder } = replica;
    await primary.stop();
    await cp(primary.dataFolder, dataFolder, { recursive: true });
    await primary.start();
    await writeFile(join(dataFolder, 'standby.signal'), '');
    await writeFile(join(dataFolder, 'postgresql.auto.conf'), `primary_conninfo = '${primary.url}'\n`);
    await chmod(dataFolder, 0o700);
    for (const path of ['', ...(await readdir(dataFolder, { recursive: true }))]) {
      await replica.handOver(join(dataFolder, path));
    }
    replica.password = primary.password;
  });
}

/** Resolves once the replica has all that the primary has now. */
export async function caughtUp(primary: EmbeddedServer, replica: EmbeddedServer): Promise<void> {
  const position = (await scalar(openSession({ connection: primary.url }), 'select pg_current_wal_lsn()'))!;
  const onReplica = openSession({ connection: replica.url });
  await eventually(async () => (await scalar(onReplica, 'select pg_last_wal_replay_lsn() >= $1', position)) === 't');
}

/** PgBouncer in transaction mode, which hands its three server connections round in turn. */
export async function startPgBouncer(server: EmbeddedServer): Promise<{ url: string; stop(): Promise<void> }> {
  const program = findProgram('pgbouncer')!;
  const port = await freePort();
  const [users, config] = [join(server.folder, 'users.txt'), join(server.folder, 'pgbouncer.ini')];
  // From 1.21 it can carry named statements itself, which would hide what is tested here.
  const version = /\d+\.(\d+)/.exec(execFileSync(program, ['--version'], { encoding: 'utf8' }));
  await writeFile(users, `"postgres" "${server.password}"\n`);
  await writeFile(
    config,
    `[databases]
postgres = host=127.0.0.1 port=${server.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${users}
pool_mode = transaction
default_pool_size = 3
server_round_robin = 1
${Number(version?.[1]) >= 21 ? 'max_prepared_statements = 0' : ''}
`,
  );
  await Promise.all([users, config].map((path) => server.handOver(path)));
  const child = spawn(program, [config], { ...server.account, stdio: 'ignore' });
  const ended = once(child, 'exit');
  const url = server.url.replace(`:${server.port}/`, `:${port}/`);
  await eventually(() => {
    if (child.exitCode !== null) throw new Error('PgBouncer did not start.');
    return scalar(openSession({ connection: url }), 'select 1').catch(() => undefined);
  });
  const stop = async (): Promise<void> => {
    child.kill('SIGKILL');
    await ended;
  };
  return { url, stop };
}
