import { join, resolve } from 'node:path';
import { TestingError } from '../testing-error';
import { type Account, runAs } from './server-account';

/** The first version with the built-in locale, which gives the same text rules on every machine. */
const oldestVersion = 17;

/** The folder that `KEELSON_POSTGRES_BIN` names, if it is set, once it is known to hold a Postgres that will do. */
export async function installedBinaries(account: Account): Promise<string | undefined> {
  const given = process.env.KEELSON_POSTGRES_BIN;
  if (!given) return undefined;
  const folder = resolve(given);
  const refuse = (cause: string): never => {
    throw new TestingError(
      `KEELSON_POSTGRES_BIN names ${folder}, but ${cause}. Name the bin folder of Postgres ${oldestVersion} or later, ` +
        "which the server's user can read, or unset it. For an older Postgres, start it and set DATABASE_URL.",
    );
  };
  const printed = await runAs(account, join(folder, 'initdb'), ['--version']).catch((error: Error) =>
    refuse(error.message),
  );
  const version = Number(/\d+/.exec(printed)?.[0]);
  return version >= oldestVersion ? folder : refuse(`it holds ${printed.trim()}`);
}
