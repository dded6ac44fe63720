import type { PoolConfig } from 'pg';
import { keywordConfig } from './keyword-config';
import { readKeywordString } from './keyword-pairs';
import { refusePlaceholder, warnOfIgnored } from './mistakes';

/** The parameters of a URL that pg reads. */
const URL_PARAMETERS: ReadonlySet<string> = new Set(
  `host port user password db encoding options ssl sslmode sslcert sslkey sslrootcert sslnegotiation uselibpqcompat application_name
  fallback_application_name client_encoding statement_timeout lock_timeout idle_in_transaction_session_timeout query_timeout
  binary replication`.split(/\s+/),
);

/** pg's options for a URL, or for settings in .NET's or libpq's form. `undefined` for text that is none of these. */
export function readConnectionString(given: string): PoolConfig | undefined {
  const text = given.trim();
  if (!/^(?:postgres(?:ql)?:\/\/|socket:|\/)/i.test(text)) {
    const keywords = readKeywordString(text);
    if (keywords === undefined && /^\S+$/.test(text) && !text.includes('@')) refusePlaceholder(text);
    return keywords && keywordConfig(keywords);
  }
  // A password may hold anything, and a wrong one leads nowhere.
  const shown = text.replace(/^([^/]*\/\/[^:/]*):[^/]*@/, '$1@').replace(/(?<=[?&]password=)[^&]*/g, '');
  refusePlaceholder(shown);
  for (const name of new URLSearchParams(/\?(.*)/s.exec(shown)?.[1]).keys()) {
    if (!URL_PARAMETERS.has(name)) warnOfIgnored(name);
  }
  return { connectionString: text };
}
