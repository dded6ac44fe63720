import { Client, type ClientConfig } from 'pg';
import { ConfigurationError } from '../errors/usage-errors';

/** Where a database is. PGlite has no host or port. */
export interface Address {
  readonly host?: string;
  readonly port?: number;
  readonly database: string;
}

/** pg's options with the URL, the `PG*` variables and the defaults all applied. */
export function resolveConfig(config: ClientConfig): ClientConfig & Address {
  try {
    // Making a client opens nothing.
    const { connectionParameters } = new Client(config) as unknown as { connectionParameters: ClientConfig & Address };
    return { ...config, ...connectionParameters, password: connectionParameters.password, connectionString: undefined };
  } catch (error) {
    // The error is not kept as the cause, since it can hold the whole URL.
    const { message, name } = error as Error;
    const isMalformed = name === 'URIError' || message.startsWith('Invalid URL');
    const advice = isMalformed ? ' Percent-encode characters such as #, / and ? in the user name and password.' : '';
    throw new ConfigurationError(`The connection settings cannot be used: ${message}.${advice}`);
  }
}

/** Where pg would connect with these options. */
export function addressOf(config: ClientConfig): Address {
  const { host, port, database } = resolveConfig(config);
  return { host, port, database };
}

/** For messages: never a user name or password. */
export function describeAddress({ host, port, database }: Address): string {
  if (host === undefined) return database;
  return `${host.includes(':') ? `[${host}]` : host}:${port}/${database}`;
}
