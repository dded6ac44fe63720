import { createHash } from 'node:crypto';
import type pg from 'pg';
import type { PostRow } from '../data.ts';
import type { ListedProduct } from '../shop/data.ts';
import type { Job, Result } from './job.ts';

function postValues(post: PostRow): unknown[] {
  const blogId = (post.blogId as { id?: number }).id ?? post.blogId;
  return [post.id, blogId, post.title, post.body, post.views, post.published, post.createdAt.getTime()];
}

function productValues({ id, makerId, name, price, specs, colours, size, maker, tags }: ListedProduct): unknown[] {
  const tagValues = Array.from(tags, (tag) => [tag.id, tag.name]).sort();
  return [id, makerId, name, price, specs, colours, size.width, size.height, maker?.id, maker?.name, tagValues];
}

/** A hash of every value and its type, whatever the order of the rows. */
export function digestOfResult(result: Result): string {
  const lines = result.map((row) => {
    if (!row) throw new Error('A row was not found.');
    if ('price' in row) return JSON.stringify(productValues(row));
    if (!('url' in row)) return JSON.stringify(postValues(row));
    return JSON.stringify([row.id, row.name, row.url, Array.from(row.posts, postValues).sort()]);
  });
  return createHash('sha256').update(lines.sort().join('\n')).digest('hex');
}

/** A hash of all that is stored. */
export async function digestOfTables(pool: pg.Pool, tables: Job['tables']): Promise<string> {
  const lines =
    tables === 'shop'
      ? 'select p::text from products p'
      : 'select b::text from blogs b union all select p::text from posts p';
  const { rows } = await pool.query(`select sum(hashtextextended(line, 0)) as digest from (${lines}) as stored (line)`);
  return rows[0].digest;
}
