import { quoteLiteral } from '@keelson/postgres';
import { quoteName } from '@keelson/schema';
import type { ObjectStep } from '../operations/object-steps';

/** The catalogue of each kind, and its columns. */
const PARTS: Readonly<Record<string, readonly [catalogue: string, name: string, table: string, state?: string]>> = {
  trigger: ['pg_trigger', 'tgname', 'tgrelid', 'tgenabled'],
  rule: ['pg_rewrite', 'rulename', 'ev_class', 'ev_enabled'],
  policy: ['pg_policy', 'polname', 'polrelid'],
  constraint: ['pg_constraint', 'conname', 'conrelid'],
};

/** A query for the statements that give a table's trigger, rule, policy, constraint or index its comment and its state again. */
export function additionsToPart({ type, name, on, schema }: ObjectStep): string | undefined {
  if (on === undefined) return undefined;
  const table = `to_regclass(${quoteLiteral(quoteName({ name: on, schema }))})`;
  const own = quoteLiteral(name);
  if (type === 'index') {
    return `select format(statement, indexrelid::regclass, obj_description(indexrelid, 'pg_class'), indrelid::regclass, relname)
    from pg_index join pg_class on oid = indexrelid, unnest(array[
      case when obj_description(indexrelid, 'pg_class') is not null then 'comment on index %1$s is %2$L' end,
      case when indisclustered then 'alter table %3$s cluster on %4$I' end,
      case when indisreplident then 'alter table %3$s replica identity using index %4$I' end]) statement
    where indrelid = ${table} and relname = ${own} and statement is not null`;
  }
  if (!Object.hasOwn(PARTS, type)) return undefined;
  const [catalogue, nameColumn, tableColumn, state = `'O'`] = PARTS[type] ?? [];
  const comment = `obj_description(oid, '${catalogue}')`;
  return `select format(statement, ${nameColumn}, ${table}, ${comment}) from ${catalogue}, unnest(array[
      case when ${comment} is not null then 'comment on ${type} %1$I on %2$s is %3$L' end,
      'alter table %2$s ' || case ${state} when 'D' then 'disable' when 'A' then 'enable always' when 'R' then 'enable replica' end || ' ${type} %1$I']) statement
    where ${tableColumn} = ${table} and ${nameColumn} = ${own} and statement is not null`;
}
