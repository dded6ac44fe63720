import { sql } from 'kysely';
import type { ColumnSchema, QualifiedName, TableSchema } from '../database-schema';
import { compile, doBlock, type Fragment, literal, qualified, quoteName } from './fragments';

const NEXTVAL = /^[\s(]*(?:pg_catalog\.)?nextval\s*\(\s*(E?'(?:[^']|'')*')\s*(?:::\s*regclass\s*)?\)[\s)]*$/i;
const NUMBER_TYPE = /^(?:smallint|integer|bigint|int[248]?|numeric|decimal)\b(?!.*\[)/i;

/** Whether the type is one of the shorthands that make a column with a sequence of its own. */
export function isSerialType(type: string): boolean {
  return /^(?:(?:small|big)?serial|serial[248])$/i.test(type.trim());
}

/** A `catchUpSequence` for each column that a sequence feeds and that one of the table's seed rows sets. */
export function catchUpSequences(table: Pick<TableSchema, 'name' | 'schema' | 'columns' | 'rows'>): string[] {
  return table.columns
    .filter((column) => table.rows.some((row) => Object.hasOwn(row, column.name)))
    .flatMap((column) => catchUpSequence(table, column) ?? []);
}

/**
 * Moves the sequence behind an identity or a `nextval` default past the values that the column holds, and never
 * backwards. Gives `undefined` for a column that no sequence feeds.
 */
export function catchUpSequence(table: QualifiedName, column: ColumnSchema): string | undefined {
  const sequence = sequenceOf(table, column);
  if (sequence === undefined) return undefined;
  const value = sql.id('t', column.name);
  // Counting in whole steps serves falling sequences too, and keeps later values on the sequence's own grid.
  return doBlock(
    compile(sql`declare
  seq record;
  state record;
  steps numeric;
begin
  select * into seq from pg_catalog.pg_sequence where seqrelid = ${sequence}::regclass;
  execute format('select last_value, is_called from %s', seq.seqrelid::regclass) into state;
  select max(floor((${value}::numeric - state.last_value) / seq.seqincrement)) into steps
    from ${qualified(table)} t where ${value} between seq.seqmin and seq.seqmax;
  if steps > 0 or (steps = 0 and not state.is_called) then
    perform setval(seq.seqrelid, (state.last_value + steps * seq.seqincrement)::bigint);
  end if;
end`),
  );
}

function sequenceOf(table: QualifiedName, column: ColumnSchema): Fragment | undefined {
  if (column.identity !== undefined || isSerialType(column.type)) {
    return sql`pg_get_serial_sequence(${literal(quoteName(table))}, ${literal(column.name)})`;
  }
  const named = NEXTVAL.exec(column.defaultSql ?? '')?.[1];
  return named !== undefined && NUMBER_TYPE.test(column.type) ? sql.raw(named) : undefined;
}
