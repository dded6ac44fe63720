import { ConfigurationError } from '../errors/usage-errors';
import { plainKeyword } from './keywords';

const PLACEHOLDER =
  /\$\{[^}]*\}|\$\([A-Za-z_]\w*\)|\{\{[^}]*\}\}|(?<=^|[/@:=])(?:\$[A-Z_][A-Z\d_]*|%(?![\dA-F]{2})[A-Z_][A-Z\d_]*%)(?=$|[/@:?&])/;

const IN_OPTIONS =
  'To choose the schema, set search_path, as in ?options=-c%20search_path%3Dapp, or call hasDefaultSchema in the model.';
const REMEDIES: Readonly<Record<string, string>> = {
  schema: IN_OPTIONS,
  currentschema: IN_OPTIONS,
  searchpath: IN_OPTIONS,
  dbname: "The database is the URL's path.",
  database: "The database is the URL's path.",
  connectionlimit: 'Give the context the option pool.max.',
  pooltimeout: 'Give the context the option pool.waitTimeout.',
  pgbouncer: 'Give the context the option prepare: false.',
};

const warned = new Set<string>();

/** Left in, it would be taken for a name, and `database update` would create a database of that name. */
export function refusePlaceholder(text: string): void {
  const [placeholder] = PLACEHOLDER.exec(text) ?? [];
  if (placeholder === undefined) return;
  throw new ConfigurationError(
    `The connection string still holds ${placeholder}, which nothing has replaced. Keelson expands no variables, in .env either, so write the value out.`,
  );
}

/** Once for each name, since a pool may be opened many times. */
export function warnOfIgnored(name: string): void {
  if (warned.has(name)) return;
  warned.add(name);
  const plain = plainKeyword(name);
  const remedy = Object.hasOwn(REMEDIES, plain) ? ` ${REMEDIES[plain]}` : '';
  process.emitWarning(`The connection string's parameter '${name}' has no effect.${remedy}`, {
    code: 'KEELSON_CONNECTION_PARAMETER',
  });
}
