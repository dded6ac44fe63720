import type { Executor } from '@keelson/postgres';
import { urlOfDatabase } from '../server/database-url';
import type { Blueprint } from './blueprint';
import { templateMark, templateName, templateNamePattern, testNamePattern } from './database-names';

/** How many templates one user keeps on a server. */
export const keptTemplates = 16;
/** After this, a template is built again, and a test database counts as left behind. */
const lifetime = `interval '1 day'`;

/** One user's databases, with the time at which each finished template was built. */
const ownDatabases = `
  select datname as name,
    case when starts_with(note, '${templateMark}') then substr(note, ${templateMark.length + 1})::timestamptz end as built
  from pg_database, shobj_description(oid, 'pg_database') as note
  where datdba = (select oid from pg_roles where rolname = current_user)`;

/** Creates `name` as a copy of the blueprint's template, which one caller builds while any others wait. */
export async function cloneTemplate(
  admin: Executor,
  server: string,
  blueprint: Blueprint,
  name: string,
): Promise<void> {
  const { rows } = await admin.execute('select current_user');
  const template = templateName(String(rows[0]?.[0]), blueprint.description);
  await admin.execute('select pg_advisory_lock(hashtextextended($1, 0))', [template]);
  try {
    const fresh = `select from (${ownDatabases}) d where name = $1 and built > now() - ${lifetime}`;
    if ((await admin.execute(fresh, [template])).rowCount === 0) {
      await buildTemplate(admin, server, blueprint, template);
      await sweep(admin);
    }
    await admin.executeScript(`create database ${name} template ${template}`);
  } finally {
    await unlock(admin, template);
  }
}

async function buildTemplate(admin: Executor, server: string, blueprint: Blueprint, template: string): Promise<void> {
  await drop(admin, template);
  await admin.executeScript(`create database ${template} template template0`);
  try {
    await blueprint.build(urlOfDatabase(server, template), template);
  } catch (error) {
    await drop(admin, template);
    throw error;
  }
  // A database cannot be copied while anyone is connected to it. The comment comes last: it marks the work as whole.
  await admin.executeScript(`alter database ${template} allow_connections false`);
  await admin.execute(
    `select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = $1 and usename = current_user`,
    [template],
  );
  const { rows } = await admin.execute('select now()');
  await admin.executeScript(`comment on database ${template} is '${templateMark}${rows[0]?.[0]}'`);
}

/** Drops the templates that are old, unfinished or too many, and the test databases that dead runs left behind. */
async function sweep(admin: Executor): Promise<void> {
  const { rows } = await admin.execute(
    `select name from (
       select *, row_number() over (order by built desc nulls last) as place from (${ownDatabases}) d where name ~ $1
     ) templates
     where built is null or built < now() - ${lifetime} or place > ${keptTemplates}
     union all
     select name from (${ownDatabases}) d
     where to_timestamp(('x' || substring(name from $2))::bit(32)::bigint) < now() - ${lifetime}
       and not exists (select from pg_stat_activity where datname = name)`,
    [templateNamePattern, testNamePattern],
  );
  for (const [name] of rows as [string][]) {
    // One that is locked is being built or copied.
    const locking = await admin.execute('select pg_try_advisory_lock(hashtextextended($1, 0))', [name]);
    if (locking.rows[0]?.[0] === 't') await drop(admin, name).finally(() => unlock(admin, name));
  }
}

function drop(admin: Executor, name: string): Promise<void> {
  return admin.executeScript(`drop database if exists ${name} with (force)`);
}

function unlock(admin: Executor, name: string): Promise<unknown> {
  return admin.execute('select pg_advisory_unlock(hashtextextended($1, 0))', [name]);
}
