import type { TableSchema } from '@keelson/schema';

const LITERAL = `'(?:[^']|'')*'`;
const QUOTED = '"(?:[^"]|"")*"';
const ITEM = `${LITERAL}::character varying`;
const LIST = new RegExp(
  `(${QUOTED}|\\w+)::text (= ANY|<> ALL) \\(ARRAY\\[(${ITEM}(?:, ${ITEM})*)\\]::text\\[\\]\\)|${LITERAL}|${QUOTED}`,
  'g',
);

/** Turns Postgres's form of `in` on a `varchar` column back into `in`, since that form does not parse to itself. */
export function originalSql(printed: string, table: TableSchema): string {
  return printed.replace(LIST, (whole, operand?: string, operator?: string, items?: string) => {
    const name = operand?.replace(/^"|"$/g, '').replaceAll('""', '"');
    const isVarchar = table.columns.some((each) => each.name === name && each.type.startsWith('character varying'));
    const values = items?.match(new RegExp(LITERAL, 'g')) ?? [];
    if (!isVarchar || values.length < 2) return whole;
    return `${operand} ${operator === '= ANY' ? 'IN' : 'NOT IN'} (${values.join(', ')})`;
  });
}
