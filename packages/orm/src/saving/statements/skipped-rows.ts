import type { TableMetadata } from '@keelson/model';
import { quoteLiteral } from '@keelson/postgres';
import { qualifiedName } from '../../mapping/table-names';

/** The state that `noRowIsSkipped` fails with. */
export const maySkipState = '2201G';

/** For each action, its bit in `tgtype`, and the rows that a trigger can return without skipping it. */
const ACTIONS: Readonly<Record<string, readonly [bit: number, rows: string]>> = {
  insert: [4, 'new'],
  delete: [8, 'old'],
  update: [16, 'new|old'],
};
const [FOR_EACH_ROW, BEFORE] = [1, 2];

/**
 * SQL that fails if something could be written though the row is not: by a rule, by a trigger that may skip the row, or
 * by one for the statement. A statement that is its own transaction would commit that before the row is missed.
 */
export function noRowIsSkipped(table: TableMetadata, action: string): string | undefined {
  const [bit, rows] = ACTIONS[action] ?? [];
  if (bit === undefined) return undefined;
  const skips = quoteLiteral(String.raw`\mreturn\M(?!\s+(${rows})\s*;)|\m(${rows})\s*:?=\s*null\M`);
  const triggers =
    `select from pg_trigger where tgrelid in (table tree) and tgtype & ${bit} > 0 and case ` +
    `when tgtype & ${FOR_EACH_ROW} = 0 then true when tgtype & ${BEFORE} > 0 then pg_get_functiondef(tgfoid) ~* ${skips} end`;
  const root = `to_regclass(${quoteLiteral(qualifiedName(table))})::oid`;
  // Plain SQL cannot raise an error, so this asks for zero buckets.
  return (
    `with recursive tree(id) as (select ${root} union select inhrelid from pg_inherits, tree where inhparent = id) ` +
    `select width_bucket(0, 0, 1, (not relhasrules and not exists (${triggers}))::integer) from pg_class where oid = ${root}`
  );
}
