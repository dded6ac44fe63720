import { quoteLiteral } from '@keelson/postgres';

// What a step found on the thing that it drops waits in a setting of the transaction, as JSON, for the step that makes
// it anew. So a script needs no table or function for it, and a rollback leaves nothing.

/** The entries, as the rows `entry`. */
export const ENTRIES = `jsonb_array_elements(coalesce(nullif(current_setting('keelson.kept', true), ''), '[]')::jsonb) entry`;

/** Adds the rows of a query. */
export function keep(query: string): string {
  return `perform set_config('keelson.kept', coalesce(jsonb_agg(entry), '[]')::text, true)
    from (select entry from ${ENTRIES} union all select to_jsonb(seen) from (${query}) seen) entries;`;
}

/** Takes an entry off. */
export function release(entry: string): string {
  return `perform set_config('keelson.kept', coalesce(jsonb_agg(entry), '[]')::text, true) from ${ENTRIES} where entry <> ${entry};`;
}

/** Fails the migration. All three are SQL: what would be lost, the name by which to discard it, and why it is not kept. */
export function refuse(what: string, name: string, reason: string): string {
  const message =
    'The migration would lose %s, which the model does not declare: %s. ' +
    'Drop it before the migration and make it again afterwards, or if it may go, give the migration `discards: [%s]`.';
  return `raise exception using message = format(${quoteLiteral(message)}, ${what}, ${reason}, ${name});`;
}

/** Runs SQL that gives back what an entry holds, and names the entry if that fails. */
export function restoring(entry: string, statements: string): string {
  return `begin
    ${statements}
  exception
    when lock_not_available or deadlock_detected then raise;
    when others then ${refuse(`${entry} ->> 'label'`, `quote_literal(${entry} ->> 'name')`, `'it cannot be made again (' || sqlerrm || ')'`)}
  end;`;
}
