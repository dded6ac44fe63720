import { randomBytes } from 'node:crypto';
import { appendFile, chown, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TestingError } from '../testing-error';
import { freePort } from './free-port';
import type { Binaries } from './installed-binaries';
import { startJanitor } from './janitor';
import { preferredBinaries } from './preferred-binaries';
import { type Account, runAs, serverAccount } from './server-account';

// Nothing here has to survive a power cut.
const settings = `
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
max_connections = 300
fsync = off
full_page_writes = off
`;

/**
 * The ways to get Unicode's case rules, best first. From Postgres 17 on they are built in, and so the same on every
 * machine. Before that they come from whichever UTF-8 locale the machine has. The order is by code point in any case.
 */
function caseRules(version: number): string[][] {
  if (version >= 17) return [['--locale-provider=builtin', '--builtin-locale=C.UTF-8']];
  return [['--lc-ctype=C.UTF-8'], ['--lc-ctype=en_US.UTF-8'], []];
}

/** A Postgres server in a temporary folder, which lasts no longer than this process. */
export class EmbeddedServer {
  port = 0;
  password = randomBytes(18).toString('hex');
  readonly dataFolder: string;
  /** Stops the server and removes its folder. */
  readonly remove: () => Promise<void>;
  #binaries: Binaries = { folder: '', version: 0 };

  private constructor(
    readonly folder: string,
    readonly account: Account,
  ) {
    this.dataFolder = join(folder, 'data');
    this.remove = startJanitor(folder);
  }

  /** Starts a new server. `fill` puts a cluster into its data folder; the default makes an empty one. */
  static async create(
    fill: (server: EmbeddedServer) => Promise<void> = (server) => server.initialise(),
    findBinaries: (account: Account, scratch: string) => Promise<Binaries> = preferredBinaries,
  ): Promise<EmbeddedServer> {
    const account = await serverAccount();
    const server = new EmbeddedServer(await mkdtemp(join(tmpdir(), 'keelson-postgres-')), account);
    try {
      await server.handOver(server.folder);
      server.#binaries = await findBinaries(account, server.folder);
      await fill(server);
      await server.#startOnFreePort();
      return server;
    } catch (error) {
      await server.remove();
      throw error;
    }
  }

  get url(): string {
    return `postgres://postgres:${this.password}@127.0.0.1:${this.port}/postgres`;
  }

  /** Makes an empty cluster in the data folder. */
  async initialise(): Promise<void> {
    const passwordFile = join(this.folder, 'password');
    await writeFile(passwordFile, this.password, { mode: 0o600 });
    await this.handOver(passwordFile);
    const access = ['--username=postgres', '--auth=scram-sha-256', `--pwfile=${passwordFile}`];
    const choices = caseRules(this.#binaries.version);
    for (const rules of choices) {
      try {
        await this.#run('initdb', [...access, '--encoding=UTF8', '--locale=C', ...rules, '--no-sync']);
        break;
      } catch (error) {
        if (rules === choices.at(-1) || !/locale/.test((error as Error).message)) throw error;
      }
    }
    await rm(passwordFile);
    await appendFile(join(this.dataFolder, 'postgresql.conf'), settings);
  }

  /** Starts a stopped server on the port that it had. */
  async start(): Promise<void> {
    const log = join(this.folder, 'log');
    try {
      await this.#run('pg_ctl', ['start', '--wait', '--log', log, '--options', `-p ${this.port}`]);
    } catch (error) {
      const lastLines = (await readFile(log, 'utf8').catch(() => '')).slice(-2000);
      throw new TestingError(`The test server did not start. ${(error as Error).message}\n${lastLines}`);
    }
  }

  /** Stops the server and keeps its data. `immediate` is as good as a crash. */
  async stop(mode: 'fast' | 'immediate' = 'fast'): Promise<void> {
    await this.#run('pg_ctl', ['stop', '--wait', '--mode', mode]);
  }

  /** Gives a file to the account that the server runs as. */
  async handOver(path: string): Promise<void> {
    const { uid, gid } = this.account;
    if (uid !== undefined && gid !== undefined) await chown(path, uid, gid);
  }

  async #startOnFreePort(): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      this.port = await freePort();
      try {
        return await this.start();
      } catch (error) {
        // Another process can take the port first.
        if (attempt === 3 || !(error as Error).message.includes('could not bind')) throw error;
      }
    }
  }

  #run(program: string, args: readonly string[]): Promise<string> {
    return runAs(this.account, join(this.#binaries.folder, program), [...args, '--pgdata', this.dataFolder]);
  }
}
