import { createHash } from 'node:crypto';
import type pg from 'pg';
import type { PostRow } from '../data.ts';
import type { Result } from './jobs.ts';

function postValues(post: PostRow): unknown[] {
  const blogId = (post.blogId as { id?: number }).id ?? post.blogId;
  return [post.id, blogId, post.title, post.body, post.views, post.published, post.createdAt.getTime()];
}

/** A hash of every value and its type, whatever the order of the rows. */
export function digestOfResult(result: Result): string {
  const lines = result.map((row) => {
    if (!row) throw new Error('A row was not found.');
    if (!('url' in row)) return JSON.stringify(postValues(row));
    return JSON.stringify([row.id, row.name, row.url, Array.from(row.posts, postValues).sort()]);
  });
  return createHash('sha256').update(lines.sort().join('\n')).digest('hex');
}

/** A hash of all that is stored. */
export async function digestOfTables(pool: pg.Pool): Promise<string> {
  const { rows } = await pool.query(
    `select md5(string_agg(line, ',' order by line)) as digest
     from (select b::text from blogs b union all select p::text from posts p) as stored (line)`,
  );
  return rows[0].digest;
}
