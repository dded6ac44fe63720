const TOKEN =
  /--[^\n]*|\/\*[\s\S]*?\*\/|[eE]'(?:[^'\\]|\\[\s\S]|'')*'|'(?:[^']|'')*'|"(?:[^"]|"")*"|(\$(?:[\p{L}_][\p{L}\d_]*)?\$)[\s\S]*?\1|[\p{L}_][\p{L}\p{M}\d_$]*|\S/gu;

function tokensOf(sql: string): string[] {
  return (sql.match(TOKEN) ?? []).filter((token) => !token.startsWith('--') && !token.startsWith('/*'));
}

/** The names that an expression may refer to, folded as Postgres folds them. Keywords are among them. */
export function namesIn(sql: string | undefined): string[] {
  return tokensOf(sql ?? '').map((token) =>
    token.startsWith('"') ? token.slice(1, -1).replaceAll('""', '"') : token.replace(/[A-Z]/g, (c) => c.toLowerCase()),
  );
}

/** The statements of a script, without comments. Good for telling what they are, not for running them. */
export function topLevelStatements(sql: string): string[] {
  const statements: string[][] = [[]];
  // A function's `begin atomic … end` body holds semicolons, and `case … end` may nest in it.
  let depth = 0;
  for (const token of tokensOf(sql)) {
    const current = statements.at(-1) as string[];
    const word = token.toLowerCase();
    if ((word === 'atomic' && current.at(-1)?.toLowerCase() === 'begin') || (word === 'case' && depth > 0)) depth++;
    else if (word === 'end' && depth > 0) depth--;
    if (token === ';' && depth === 0) statements.push([]);
    else current.push(token);
  }
  return statements.filter((tokens) => tokens.length > 0).map((tokens) => tokens.join(' '));
}

/** Text as an SQL constant that needs no escapes, so that it stays readable. */
export function dollarQuoted(text: string): string {
  let tag = '$sql$';
  for (let attempt = 1; `${text}$`.includes(tag); attempt++) tag = `$sql${attempt}$`;
  return `${tag}${text}${tag}`;
}

/** The statement with a semicolon that a trailing comment cannot swallow. */
export function terminated(sql: string): string {
  const text = sql.trimEnd();
  if (tokensOf(text).at(-1) === ';') return text;
  return /--[^\n]*$/.test(text) ? `${text}\n;` : `${text};`;
}

/** Whether an expression may give each row another value. Only the server knows, so any call but the usual constants counts. */
export function mayBeVolatile(expression = ''): boolean {
  const constants = /'(?:[^']|'')*'|\b(?:now|transaction_timestamp|statement_timestamp)\(\)|::[\w ]+\([\d, ]+\)/gi;
  return /[\w"]\s*\(/.test(expression.replace(constants, ''));
}
