import { ConfigurationError } from '../errors/usage-errors';

export interface KeywordString {
  /** .NET's `Host=db;Database=shop`, or libpq's `host=db dbname=shop`. */
  readonly dialect: 'npgsql' | 'libpq';
  readonly pairs: readonly (readonly [keyword: string, value: string])[];
}

const NPGSQL_PAIR =
  /[\s;]*([a-z][\w ]*?)\s*=\s*(?:"((?:[^"]|"")*)"|'((?:[^']|'')*)'|(?!["'])([^;]*?))\s*(?:;[\s;]*|$)/iy;
const LIBPQ_PAIR = /\s*([a-z_]+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(?!')((?:[^\s\\]|\\.)*))(?:\s+|$)/sy;

/** Takes a string of settings apart, or gives `undefined` for one that does not begin like that. */
export function readKeywordString(text: string): KeywordString | undefined {
  if (!/^[a-z][\w ]*=/i.test(text)) return undefined;
  const libpq = matchAll(LIBPQ_PAIR, text);
  // Only libpq's password may hold a bare semicolon. Anywhere else, or before another setting, it separates .NET's pairs.
  const isLibpq = libpq?.every(
    ([, keyword, , bare = '']) => !(keyword === 'password' ? /;[\w ]+=|;$/ : /;/).test(bare),
  );
  if (libpq && isLibpq) {
    const pairs = libpq.map(
      ([, keyword = '', quoted, bare = '']) => [keyword, (quoted ?? bare).replace(/\\(.)/gs, '$1')] as const,
    );
    return { dialect: 'libpq', pairs };
  }
  const npgsql = matchAll(NPGSQL_PAIR, text);
  // No part of the string is shown, since any may be a password.
  if (!npgsql)
    throw new ConfigurationError(
      'The connection string has a quote that is not closed, or a part that is not name=value.',
    );
  const pairs = npgsql.map(
    ([, keyword = '', double, single, bare = '']) =>
      [keyword, double?.replaceAll('""', '"') ?? single?.replaceAll("''", "'") ?? bare] as const,
  );
  return { dialect: 'npgsql', pairs };
}

function matchAll(pair: RegExp, text: string): RegExpExecArray[] | undefined {
  const matches: RegExpExecArray[] = [];
  for (pair.lastIndex = 0; pair.lastIndex < text.length; ) {
    const match = pair.exec(text);
    if (!match) return undefined;
    matches.push(match);
  }
  return matches;
}
