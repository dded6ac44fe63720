import { TestingError } from '../testing-error';

/** The server that `DATABASE_URL` names. PGlite does not count, since it has no room for more databases. */
export function serverFromEnvironment(): string | undefined {
  const url = process.env.DATABASE_URL;
  return url && !url.startsWith('pglite:') ? url : undefined;
}

/** The URL of another database on the same server. Done as text, since `URL` refuses pg's URLs without a host. */
export function urlOfDatabase(serverUrl: string, name: string): string {
  const url = serverUrl.replace(/^(postgres(?:ql)?:\/\/[^/?]*)[^?]*/i, `$1/${name}`);
  if (url !== serverUrl) return url;
  throw new TestingError("Test databases need a DATABASE_URL that starts with 'postgres://'.");
}
