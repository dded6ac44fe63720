import { Blogging } from '../blogging/context.ts';
import { nextViews } from '../data.ts';
import type { Contender } from './contender.ts';

export function open(connection: string): Contender {
  return {
    async findPost(id) {
      await using db = new Blogging({ connection });
      return await db.posts.find(id);
    },
    async findPosts(ids) {
      await using db = new Blogging({ connection });
      return await Promise.all(ids.map((id) => db.posts.find(id)));
    },
    async listPosts(tracked) {
      await using db = new Blogging({ connection });
      return await (tracked ? db.posts : db.posts.asNoTracking()).toArray();
    },
    async blogsWithPosts(count, tracked) {
      await using db = new Blogging({ connection });
      return await (tracked ? db.blogs : db.blogs.asNoTracking())
        .orderBy((b) => b.id)
        .take(count)
        .include((b) => b.posts)
        .toArray();
    },
    async insertBlogs(blogs) {
      await using db = new Blogging({ connection });
      const added = blogs.map((blog) => db.blogs.add(blog));
      await db.saveChanges();
      return added;
    },
    async updatePosts(lastId) {
      await using db = new Blogging({ connection });
      for (const post of await db.posts.where((p) => p.id.lte(lastId)).toArray()) post.views = nextViews(post);
      await db.saveChanges();
    },
  };
}
