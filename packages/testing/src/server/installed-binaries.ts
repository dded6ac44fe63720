import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { TestingError } from '../testing-error';
import { type Account, runAs } from './server-account';

export const OLDEST_VERSION = 14;

/** A folder with `initdb` and `pg_ctl`, and their major version. */
export interface Binaries {
  readonly folder: string;
  readonly version: number;
}

/** Where packagers keep one folder for each version: Debian, Red Hat, Homebrew on its three platforms. */
const VERSIONED_FOLDERS: readonly (readonly [parent: string, name: RegExp])[] = [
  ['/usr/lib/postgresql', /^\d+$/],
  ['/usr', /^pgsql-\d+$/],
  ['/opt/homebrew/opt', /^postgresql(@\d+)?$/],
  ['/usr/local/opt', /^postgresql(@\d+)?$/],
  ['/home/linuxbrew/.linuxbrew/opt', /^postgresql(@\d+)?$/],
];

const executable = (name: string): string => (process.platform === 'win32' ? `${name}.exe` : name);

/** Asks the programs in a folder for their version, as the account that would run them. */
export async function binariesIn(folder: string, account: Account): Promise<Binaries> {
  const printed = await runAs(account, join(folder, 'initdb'), ['--version']);
  return { folder, version: Number(/\d+/.exec(printed)?.[0]) };
}

/** The folder that `KEELSON_POSTGRES_BIN` names, if it is set, once it is known to hold a Postgres that will do. */
export async function namedBinaries(account: Account): Promise<Binaries | undefined> {
  const given = process.env.KEELSON_POSTGRES_BIN;
  if (!given) return undefined;
  const folder = resolve(given);
  const refuse = (cause: string): never => {
    throw new TestingError(
      `KEELSON_POSTGRES_BIN names ${folder}, but ${cause}. Name the bin folder of Postgres ${OLDEST_VERSION} or later, ` +
        "which the server's user can read, or unset it.",
    );
  };
  const binaries = await binariesIn(folder, account).catch((error: Error) => refuse(error.message));
  return binaries.version >= OLDEST_VERSION ? binaries : refuse(`it holds Postgres ${binaries.version}`);
}

/** The servers on this machine that will do: those on `PATH`, then `pg_config`'s, then the packagers', newest first. */
export async function installedBinaries(account: Account, versioned = VERSIONED_FOLDERS): Promise<Binaries[]> {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, executable('initdb')));
  const configured = await runAs({}, 'pg_config', ['--bindir']).catch(() => '');
  const folders = [
    ...onPath.filter(existsSync).map((initdb) => dirname(realpathSync(initdb))),
    configured.trim(),
    ...versioned.flatMap(([parent, name]) => subfolders(parent, name)),
  ];
  // A client-only package, such as Homebrew's libpq, has initdb and no server.
  const isWhole = (folder: string): boolean =>
    ['initdb', 'pg_ctl', 'postgres'].every((name) => existsSync(join(folder, executable(name))));
  const whole = [...new Set(folders)].filter((folder) => folder !== '' && isWhole(folder));
  const found = await Promise.all(whole.map((folder) => binariesIn(folder, account).catch(() => [])));
  return found.flat().filter(({ version }) => version >= OLDEST_VERSION);
}

function subfolders(parent: string, name: RegExp): string[] {
  try {
    const names = readdirSync(parent).filter((each) => name.test(each));
    return names.sort((a, b) => b.localeCompare(a, 'en', { numeric: true })).map((each) => join(parent, each, 'bin'));
  } catch {
    // This machine has no such packager.
    return [];
  }
}
