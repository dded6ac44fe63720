import type { TableMetadata } from '@keelson/model';
import { quoteLiteral } from '@keelson/postgres';
import { qualifiedName } from '../../mapping/table-names';

/** The state that `noRowIsSkipped` fails with. */
export const maySkipState = '2201G';

/** For each action, its bit in `tgtype`, and what a trigger returns to skip the row. */
const SKIPS: Readonly<Record<string, readonly [bit: number, returned: string]>> = {
  insert: [4, 'null|old'],
  delete: [8, 'null|new'],
  update: [16, 'null'],
};
const BEFORE_EACH_ROW = 3;

/**
 * SQL that fails if a rule or a trigger may skip the row. Either may write something else in its place, which a
 * statement that is its own transaction would commit before the missing row is noticed.
 */
export function noRowIsSkipped(table: TableMetadata, action: string): string | undefined {
  const skip = SKIPS[action];
  if (skip === undefined) return undefined;
  const bits = BEFORE_EACH_ROW | skip[0];
  const triggers =
    'select from pg_trigger where tgrelid = any(c.oid || array(select relid::oid from pg_partition_tree(c.oid))) ' +
    `and tgtype & ${bits} = ${bits} and pg_get_functiondef(tgfoid) ~* 'return[[:space:]]+(${skip[1]})[[:space:]]*;'`;
  // Plain SQL cannot raise an error, so this asks for zero buckets.
  return (
    `select width_bucket(0, 0, 1, (not c.relhasrules and not exists (${triggers}))::integer) ` +
    `from pg_class c where c.oid = to_regclass(${quoteLiteral(qualifiedName(table))})`
  );
}
