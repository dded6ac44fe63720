import { doBlock } from '@keelson/schema';

/**
 * Postgres alters no table on which a deferred check is waiting. This runs those checks, and defers their constraints
 * again. With `mayWait`, one that fails is left for the commit, since later SQL may yet mend its rows.
 */
export function runDeferredChecks({ mayWait = false } = {}): string {
  return doBlock(`declare
  deferred text;
begin
  for deferred in select distinct format('%s.%I', connamespace::regnamespace, conname) from pg_constraint
    where condeferred and has_schema_privilege(connamespace, 'usage')
      and array[conrelid, confrelid] && array(select relation from pg_locks where pid = pg_backend_pid())
  loop
    execute format('set constraints %1$s immediate; set constraints %1$s deferred', deferred);
  end loop;${mayWait ? '\nexception when integrity_constraint_violation or raise_exception or wrong_object_type then null;' : ''}
end`);
}
