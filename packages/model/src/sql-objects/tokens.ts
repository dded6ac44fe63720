const TOKEN =
  /--[^\n]*|\/\*[\s\S]*?\*\/|[eE]'(?:[^'\\]|\\[\s\S]|'')*'|'(?:[^']|'')*'|"(?:[^"]|"")*"|(\$(?:[\p{L}_][\p{L}\d_]*)?\$)[\s\S]*?\1|[\p{L}_][\p{L}\p{M}\d_$]*|\S/gu;

/** A word, quoted name, string or sign of some SQL. */
export interface SqlToken {
  readonly text: string;
  /** As Postgres reads it: a quoted name without its quotes, and any other word in lower case. */
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** How many brackets are open around it. A bracket is outside itself. */
  readonly depth: number;
}

/** The tokens of some SQL, without its comments. */
export function sqlTokens(sql: string): SqlToken[] {
  const tokens: SqlToken[] = [];
  let depth = 0;
  for (const { 0: text, index: start } of sql.matchAll(TOKEN)) {
    if (text.startsWith('--') || text.startsWith('/*')) continue;
    if (text === ')' || text === ']') depth--;
    tokens.push({ text, name: folded(text), start, end: start + text.length, depth });
    if (text === '(' || text === '[') depth++;
  }
  return tokens;
}

function folded(text: string): string {
  if (text.startsWith('"')) return text.slice(1, -1).replaceAll('""', '"');
  return /['$]$/.test(text) && /^(?:[eE]?'|\$)/.test(text) ? text : text.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

/** The items of a list, split at the commas that are outside all brackets. */
export function splitSqlList(list: string): string[] {
  const commas = sqlTokens(list).filter(({ text, depth }) => text === ',' && depth === 0);
  const starts = [0, ...commas.map(({ end }) => end)];
  return starts.map((start, at) => list.slice(start, commas[at]?.start).trim()).filter((item) => item !== '');
}

/** What is within the brackets that the SQL starts with, and what follows them. */
export function splitAtBrackets(sql: string): { within: string; rest: string } | undefined {
  const [open, ...others] = sqlTokens(sql);
  const close = others.find(({ text, depth }) => text === ')' && depth === 0);
  if (open?.text !== '(' || !close) return undefined;
  return { within: sql.slice(open.end, close.start), rest: sql.slice(close.end).trim() };
}

/** The user's SQL without space or a semicolon at its end, and safe to follow with more. */
export function sqlClause(sql: string): string {
  const last = sqlTokens(sql).findLast(({ text }) => text !== ';');
  return sql.slice(0, last?.end ?? 0).trimStart();
}
