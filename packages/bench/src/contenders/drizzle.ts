import { eq, lte, relations, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { boolean, integer, pgTable, text, timestamp } from 'drizzle-orm/pg-core';
import { nextViews } from '../data.ts';
import type { Contender } from './contender.ts';
import { insertInTwoSteps } from './graphs.ts';

const blogs = pgTable('blogs', {
  id: integer().primaryKey().generatedByDefaultAsIdentity(),
  name: text().notNull(),
  url: text().notNull(),
});

const posts = pgTable('posts', {
  id: integer().primaryKey().generatedByDefaultAsIdentity(),
  blogId: integer().notNull(),
  title: text().notNull(),
  body: text().notNull(),
  views: integer().notNull(),
  published: boolean().notNull(),
  createdAt: timestamp({ withTimezone: true }).notNull(),
});

const schema = {
  blogs,
  posts,
  blogRelations: relations(blogs, ({ many }) => ({ posts: many(posts) })),
  postRelations: relations(posts, ({ one }) => ({
    blog: one(blogs, { fields: [posts.blogId], references: [blogs.id] }),
  })),
};

export function open(url: string): Contender {
  const db = drizzle(url, { schema });
  const byId = db
    .select()
    .from(posts)
    .where(eq(posts.id, sql.placeholder('id')))
    .prepare('by_id');
  const upTo = db
    .select()
    .from(posts)
    .where(lte(posts.id, sql.placeholder('id')))
    .prepare('up_to');
  const all = db.select().from(posts).prepare('all');
  const nested = db.query.blogs
    .findMany({ orderBy: blogs.id, limit: sql.placeholder('count'), with: { posts: true } })
    .prepare('nested');
  return {
    findPost: async (id) => (await byId.execute({ id }))[0],
    listPosts: () => all.execute(),
    blogsWithPosts: (count) => nested.execute({ count }),
    insertBlogs: (added) =>
      db.transaction((tx) =>
        insertInTwoSteps(
          added,
          (rows) => tx.insert(blogs).values(rows).returning({ id: blogs.id }),
          (rows) => tx.insert(posts).values(rows).returning({ id: posts.id }),
        ),
      ),
    async updatePosts(id) {
      const rows = await upTo.execute({ id });
      for (const post of rows) post.views = nextViews(post);
      await db
        .insert(posts)
        .values(rows)
        .onConflictDoUpdate({ target: posts.id, set: { views: sql`excluded.views` } });
    },
  };
}
