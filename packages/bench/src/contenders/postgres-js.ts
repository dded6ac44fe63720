import postgres from 'postgres';
import { type BlogRow, nextViews, type PostRow } from '../data.ts';
import type { Contender } from './contender.ts';
import { insertInTwoSteps, nest } from './graphs.ts';

export function open(url: string): Contender {
  const sql = postgres(url);
  return {
    findPost: async (id) => (await sql<PostRow[]>`select * from posts where id = ${id}`)[0],
    listPosts: () => sql<PostRow[]>`select * from posts`,
    async blogsWithPosts(count) {
      const blogs = await sql<Omit<BlogRow, 'posts'>[]>`select * from blogs order by id limit ${count}`;
      return nest(blogs, await sql<PostRow[]>`select * from posts where "blogId" = any(${blogs.map(({ id }) => id)})`);
    },
    insertBlogs: (blogs) =>
      sql.begin((tx) =>
        insertInTwoSteps(
          blogs,
          (rows) => tx<{ id: number }[]>`insert into blogs ${tx(rows)} returning id`,
          (rows) => tx<{ id: number }[]>`insert into posts ${tx(rows)} returning id`,
        ),
      ),
    async updatePosts(lastId) {
      const rows = await sql<PostRow[]>`select * from posts where id <= ${lastId}`;
      await sql`update posts set views = v.views
        from unnest(${rows.map(({ id }) => id)}::int[], ${rows.map(nextViews)}::int[]) v (id, views) where posts.id = v.id`;
    },
  };
}
