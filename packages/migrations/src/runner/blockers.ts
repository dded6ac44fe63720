import { type Executor, quoteLiteral } from '@keelson/postgres';
import { doBlock } from '@keelson/schema';
import type { Operation } from '../operations/operation';
import { nameArray } from '../sql/catalogue-sql';
import { namesIn } from '../sql/sql-text';

/** Another session, as far as this role may see it. */
export interface Blocker {
  /** Null for a prepared transaction. */
  readonly pid: number | null;
  /** Null for Postgres's own workers, of which autovacuum is the one that locks tables. */
  readonly user: string | null;
  readonly application: string | null;
  readonly state: string | null;
  readonly seconds: number | null;
  readonly query: string | null;
  readonly tables?: readonly string[];
}

const MOST_SHOWN = 5;

/** The fields of a `Blocker`, from the row `a` of `pg_stat_activity`. */
export const BLOCKER_FIELDS = `a.pid, a.usename as user, a.application_name as application, a.state,
  round(extract(epoch from clock_timestamp() - a.xact_start)) as seconds, left(a.query, 200) as query`;

/**
 * Who kept the step from its lock. The wait is over by now, so these are the sessions that have held a lock for at
 * least as long: on a table that the step names, or failing that, on any.
 */
export async function blockersOf(executor: Executor, step: Operation | undefined, waited: number): Promise<Blocker[]> {
  const { rows } = await executor.execute(`
    with held as (
      select l.pid, c.oid::regclass::text as name, ${isNamedBy(step ? [step] : [])} as is_named
      from pg_locks l join pg_class c on c.oid = l.relation left join pg_stat_activity a on a.pid = l.pid
      where l.granted and l.database = (select oid from pg_database where datname = current_database())
        and l.pid is distinct from pg_backend_pid() and c.relkind not in ('i', 'I', 't') and c.relnamespace <> 'pg_catalog'::regnamespace
        and coalesce(a.xact_start <= clock_timestamp() - ${quoteLiteral(`${Math.floor(waited)} ms`)}::interval, true))
    select to_jsonb(blocker) from (
      select ${BLOCKER_FIELDS}, tables
      from (select pid, array_agg(distinct name) as tables from held where is_named = (select bool_or(is_named) from held) group by pid) h
      left join pg_stat_activity a on a.pid = h.pid order by a.xact_start) blocker`);
  return rows.map(([json]) => JSON.parse(json as string));
}

/**
 * Autovacuum gives way only to one who outwaits `deadlock_timeout`, which a step's own wait is too short for. So this
 * waits for a weaker lock first, behind which no reader or writer queues. If that fails, the step finds out why.
 */
export function dislodgeAutovacuum(steps: readonly Operation[]): string {
  return doBlock(`declare
  vacuumed regclass;
begin
  for vacuumed in select c.oid from pg_stat_activity a join pg_locks l using (pid) join pg_class c on c.oid = l.relation
    where a.usesysid is null and a.datname = current_database() and l.mode = 'ShareUpdateExclusiveLock' and l.granted
      and c.relkind = 'r' and ${isNamedBy(steps)}
  loop
    perform set_config('lock_timeout', (setting::integer + 1000)::text, true) from pg_settings where name = 'deadlock_timeout';
    execute format('lock table %s in share update exclusive mode', vacuumed);
  end loop;
exception when lock_not_available or insufficient_privilege then null;
end`);
}

/** Whether the steps name the `pg_class` row `c`, or one of its indexes. */
function isNamedBy(steps: readonly Operation[]): string {
  const names = nameArray(steps.flatMap(namesOf));
  return `(c.relname = any(${names})
        or exists (select from pg_index join pg_class x on x.oid = indexrelid where indrelid = c.oid and x.relname = any(${names})))`;
}

function namesOf(step: Operation): string[] {
  if ('sql' in step && !('table' in step)) return namesIn(step.sql).filter((name) => !/^['$]/.test(name));
  const names = [
    'table' in step ? step.table : 'name' in step && step.name,
    'principal' in step && step.principal.name,
  ];
  return names.filter((name) => typeof name === 'string');
}

/** A sentence. A query can hold row values, so it is shown only where logs may. */
export function describeBlockers(blockers: readonly Blocker[], showsQueries: boolean): string {
  if (blockers.length === 0) return 'Whoever was in the way has finished.';
  const shown = blockers.slice(0, MOST_SHOWN).map(({ pid, user, application, state, seconds, query, tables }) => {
    const facts = [
      user === null ? pid !== null && 'autovacuum or another worker' : `user ${user}`,
      application && `application ${application}`,
      state,
      seconds !== null && `transaction open for ${seconds} s`,
      tables && `locks ${tables.join(' and ')}`,
      showsQueries && query,
    ];
    return `${pid === null ? 'a prepared transaction' : `process ${pid}`} (${facts.filter(Boolean).join(', ')})`;
  });
  const more = blockers.length > MOST_SHOWN ? `, and ${blockers.length - MOST_SHOWN} more` : '';
  return `In the way: ${shown.join('; ')}${more}.`;
}
