import { execFile } from 'node:child_process';
import { tmpdir } from 'node:os';
import { basename } from 'node:path';
import { TestingError } from '../testing-error';

/** Whom Postgres runs as. Empty for the current user. */
export interface Account {
  readonly uid?: number;
  readonly gid?: number;
}

/** Runs a program to its end and gives what it printed. */
export function runAs(account: Account, program: string, args: readonly string[]): Promise<string> {
  // The caller's PGPORT, PGDATA and locale are meant for some other server.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(PG|LC_|LANG)/.test(name));
  const env = { ...Object.fromEntries(inherited), LC_ALL: 'C' };
  return new Promise((resolve, reject) => {
    execFile(program, args, { ...account, env, cwd: tmpdir() }, (error, stdout, stderr) => {
      if (error) reject(new TestingError(`${basename(program)} failed: ${stderr.trim() || error.message}`));
      else resolve(stdout);
    });
  });
}

/** Postgres refuses to run as root, so root borrows an account that already exists. */
export async function serverAccount(): Promise<Account> {
  if (process.getuid?.() !== 0) return {};
  for (const user of ['postgres', 'nobody']) {
    try {
      return { uid: Number(await runAs({}, 'id', ['-u', user])), gid: Number(await runAs({}, 'id', ['-g', user])) };
    } catch {
      // There is no such user.
    }
  }
  throw new TestingError(
    "Postgres does not run as root, and there is no user 'postgres' or 'nobody' to run it as. " +
      'Run the tests as another user, or set DATABASE_URL to a server.',
  );
}
