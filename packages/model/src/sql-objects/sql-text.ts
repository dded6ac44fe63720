import { sqlClause } from './tokens';

/** The parts that apply, with spaces between them. */
export function words(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}

/** A keyword and the user's SQL in brackets, or nothing without the SQL. */
export function clause(keyword: string, sql: string | undefined): string | undefined {
  return sql === undefined ? undefined : words(keyword, `(${sqlClause(sql)})`);
}

/** A constant that is right whatever `standard_conforming_strings` says. */
export function textLiteral(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted;
}

/** A `do` statement around PL/pgSQL, with a dollar quote that the body does not hold. */
export function doBlock(body: string): string {
  let tag = '$$';
  for (let attempt = 1; body.includes(tag); attempt++) tag = `$q${attempt}$`;
  return `do ${tag}\n${body}\n${tag}`;
}
