import type { Lease } from '../pools/lease';
import { control } from '../protocol/request';

const userSchemas = `select oid, nspname from pg_namespace where nspname !~ '^pg_' and nspname <> 'information_schema'`;

/** PGlite has one database, which cannot be dropped, so its schemas are. Says whether they held anything. */
export async function emptyPglite(lease: Lease): Promise<boolean> {
  try {
    const { rows } = await lease.run(
      control(
        `select quote_ident(nspname), exists (select from pg_depend where refobjid = s.oid) from (${userSchemas}) s`,
      ),
    );
    const drops = rows.map(([name]) => `drop schema ${name} cascade;`);
    await lease.run(control(`${drops.join(' ')} create schema public`));
    return rows.some(([, isUsed]) => isUsed === 't');
  } finally {
    lease.release();
  }
}
