import { type SqlToken, sqlTokens } from '@keelson/model';

// Postgres prints SQL in two ways: a pretty one, and an exact one with every bracket. Neither always parses to itself.

/** Picks the text for some SQL from its two printed forms. */
export type Spelling = (pretty: string, exact: string) => string;

export const PRETTY: Spelling = (pretty) => pretty;

/** The most readable text from which Postgres makes what it had. */
export const FAITHFUL: Spelling = (pretty, exact) =>
  nestedConditions(exact).length > 0 ? faithful(exact) : withLists(pretty);

/** SQL for both forms, from a function such as `pg_get_expr` whose last argument asks for the pretty one. */
export function printed(printer: string, args: string): string {
  return `json_build_object('printed', json_build_array(${printer}(${args}, true), ${printer}(${args}, false)))`;
}

/** Parses JSON in which `printed` was used. */
export function parsePrinted<T>(json: string, spelling: Spelling): T {
  return JSON.parse(json, (_, value) => {
    const [pretty, exact] = value?.printed ?? [];
    if (pretty === undefined) return value;
    return pretty === null ? undefined : spelling(pretty, exact);
  });
}

/** Mends exact SQL where the parser would not give it back. */
export function faithful(exact: string): string {
  // The parser merges `(a and b) and c`, which `between` leaves behind. A cast that does nothing keeps them apart.
  const ends = nestedConditions(exact).flatMap(({ isFirst, end }) => (isFirst ? end : []));
  return withLists(
    ends.sort((a, b) => b - a).reduce((sql, end) => `${sql.slice(0, end)}::boolean${sql.slice(end)}`, exact),
  );
}

const LITERAL = `'(?:[^']|'')*'`;
const ITEM = `(?:${LITERAL}|NULL)::character varying`;
const ITEMS = `ARRAY\\[(${ITEM}(?:, ${ITEM})+)\\]`;
const LIST = new RegExp(
  `::text (= ANY|<> ALL) \\((?:${ITEMS}|\\(${ITEMS}\\))::text\\[\\]\\)|${LITERAL}|"(?:[^"]|"")*"|(\\$\\w*\\$)[^]*?\\4`,
  'g',
);

/** Turns Postgres's form of `in` on a `varchar` back into `in`. */
function withLists(sql: string): string {
  return sql.replace(LIST, (whole, operator?: string, pretty?: string, exact?: string) => {
    const values = (pretty ?? exact)?.match(new RegExp(`${LITERAL}|NULL`, 'g'));
    return values ? ` ${operator === '= ANY' ? 'IN' : 'NOT IN'} (${values.join(', ')})` : whole;
  });
}

interface Group {
  readonly at: number;
  operator?: string;
  readonly operands: { readonly operator: string; readonly isFirst: boolean; readonly end: number }[];
}

/** The operands of an `AND` that are an `AND` themselves, and likewise for `OR`. The pretty form drops their brackets. */
function nestedConditions(exact: string): Group['operands'] {
  if (!/ (?:AND|OR) /.test(exact)) return [];
  const tokens: readonly SqlToken[] = sqlTokens(exact);
  const isOperator = (at: number): boolean => /^(?:AND|OR)$/.test(tokens[at]?.text ?? '');
  const open: Group[] = [];
  const found: Group['operands'] = [];
  for (const [at, { text, end }] of tokens.entries()) {
    const group = open.at(-1);
    if (text === '(') open.push({ at, operands: [] });
    else if (group && isOperator(at)) group.operator = text;
    else if (group && text === ')') {
      open.pop();
      found.push(...group.operands.filter(({ operator }) => operator === group.operator));
      const isFirst = open.at(-1)?.at === group.at - 1;
      const isOperand = (isFirst || isOperator(group.at - 1)) && (isOperator(at + 1) || tokens[at + 1]?.text === ')');
      if (group.operator && isOperand) open.at(-1)?.operands.push({ operator: group.operator, isFirst, end });
    }
  }
  return found;
}
