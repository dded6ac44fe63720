import pg from 'pg';
import { nextViews, type PostRow } from '../data.ts';
import type { Contender } from './contender.ts';
import { insertInTwoSteps, nest } from './graphs.ts';

const POSTS = 'select id, "blogId", title, body, views, published, "createdAt" from posts';

const columns = <T>(rows: T[], ...names: (keyof T)[]): unknown[] => names.map((name) => rows.map((row) => row[name]));

export function open(url: string): Contender {
  const pool = new pg.Pool({ connectionString: url });
  const posts = async (rest: string, ...values: unknown[]): Promise<PostRow[]> =>
    (await pool.query(`${POSTS} ${rest}`, values)).rows;
  return {
    findPost: async (id) => (await posts('where id = $1', id))[0],
    listPosts: () => posts(''),
    async blogsWithPosts(count) {
      const { rows } = await pool.query('select id, name, url from blogs order by id limit $1', [count]);
      return nest(rows, await posts('where "blogId" = any($1)', ...columns(rows, 'id')));
    },
    async insertBlogs(blogs) {
      const client = await pool.connect();
      await client.query('begin');
      const saved = await insertInTwoSteps(
        blogs,
        async (rows) => {
          const sql = 'insert into blogs (name, url) select * from unnest($1::text[], $2::text[]) returning id';
          return (await client.query(sql, columns(rows, 'name', 'url'))).rows;
        },
        async (rows) => {
          const sql = `insert into posts ("blogId", title, body, views, published, "createdAt")
            select * from unnest($1::int[], $2::text[], $3::text[], $4::int[], $5::bool[], $6::timestamptz[]) returning id`;
          return (await client.query(sql, columns(rows, 'blogId', 'title', 'body', 'views', 'published', 'createdAt')))
            .rows;
        },
      );
      await client.query('commit');
      client.release();
      return saved;
    },
    async updatePosts(lastId) {
      const rows = await posts('where id <= $1', lastId);
      for (const post of rows) post.views = nextViews(post);
      await pool.query(
        'update posts set views = v.views from unnest($1::int[], $2::int[]) v (id, views) where posts.id = v.id',
        columns(rows, 'id', 'views'),
      );
    },
  };
}
