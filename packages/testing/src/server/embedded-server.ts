import { randomBytes } from 'node:crypto';
import { appendFile, chown, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TestingError } from '../testing-error';
import { freePort } from './free-port';
import { startJanitor } from './janitor';
import { preferredBinaries } from './postgres-binaries';
import { type Account, runAs, serverAccount } from './server-account';

// Nothing here has to survive a power cut.
const settings = `
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
max_connections = 300
fsync = off
full_page_writes = off
`;

/** A Postgres server in a temporary folder, which lasts no longer than this process. */
export class EmbeddedServer {
  port = 0;
  password = randomBytes(18).toString('hex');
  readonly dataFolder: string;
  /** Stops the server and removes its folder. */
  readonly remove: () => Promise<void>;
  #binaries = '';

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
    findBinaries: typeof preferredBinaries = preferredBinaries,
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
    // The same order and case rules on every machine, whichever locales it has.
    const text = ['--encoding=UTF8', '--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'];
    await this.#run('initdb', [...access, ...text, '--no-sync']);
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
    return runAs(this.account, join(this.#binaries, program), [...args, '--pgdata', this.dataFolder]);
  }
}
