import { type Generated, Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';
import { nextViews, type PostRow } from '../data.ts';
import type { Contender } from './contender.ts';
import { insertInTwoSteps, nest } from './graphs.ts';

interface Tables {
  blogs: { id: Generated<number>; name: string; url: string };
  posts: Omit<PostRow, 'id'> & { id: Generated<number> };
}

export function open(url: string): Contender {
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) }) });
  const posts = db.selectFrom('posts').selectAll();
  return {
    findPost: (id) => posts.where('id', '=', id).executeTakeFirst(),
    listPosts: () => posts.execute(),
    async blogsWithPosts(count) {
      const blogs = await db.selectFrom('blogs').selectAll().orderBy('id').limit(count).execute();
      return nest(
        blogs,
        await posts
          .where(
            'blogId',
            'in',
            blogs.map((blog) => blog.id),
          )
          .execute(),
      );
    },
    insertBlogs: (blogs) =>
      db.transaction().execute((tx) =>
        insertInTwoSteps(
          blogs,
          (rows) => tx.insertInto('blogs').values(rows).returning('id').execute(),
          (rows) => tx.insertInto('posts').values(rows).returning('id').execute(),
        ),
      ),
    async updatePosts(lastId) {
      const rows = await posts.where('id', '<=', lastId).execute();
      for (const post of rows) post.views = nextViews(post);
      await db
        .insertInto('posts')
        .values(rows)
        .onConflict((conflict) => conflict.column('id').doUpdateSet((eb) => ({ views: eb.ref('excluded.views') })))
        .execute();
    },
  };
}
