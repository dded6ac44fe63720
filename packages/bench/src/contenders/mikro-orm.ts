import { defineEntity, MikroORM, p } from '@mikro-orm/postgresql';
import { type BlogRow, nextViews, type PostRow } from '../data.ts';
import type { Contender } from './contender.ts';

const Blog = defineEntity({
  name: 'Blog',
  tableName: 'blogs',
  properties: {
    id: p.integer().primary().autoincrement(),
    name: p.string(),
    url: p.string(),
    posts: () => p.oneToMany(Post).mappedBy('blogId'),
  },
});

const Post = defineEntity({
  name: 'Post',
  tableName: 'posts',
  properties: {
    id: p.integer().primary().autoincrement(),
    blogId: () => p.manyToOne(Blog).fieldName('blogId'),
    title: p.string(),
    body: p.string(),
    views: p.integer(),
    published: p.boolean(),
    createdAt: p.datetime().fieldName('createdAt'),
  },
});

// Its foreign key is a reference to the blog, which the check unwraps outside the timed part.
const asRows = <T>(result: Promise<unknown>): Promise<T> => result as Promise<T>;

export async function open(url: string): Promise<Contender> {
  const orm = await MikroORM.init({ clientUrl: url, entities: [Blog, Post] });
  return {
    findPost: (id) => asRows<PostRow>(orm.em.fork().findOne(Post, id)),
    listPosts: (tracked) => asRows<PostRow[]>(orm.em.fork().find(Post, {}, { disableIdentityMap: !tracked })),
    blogsWithPosts: (limit, tracked) =>
      asRows<BlogRow[]>(
        orm.em
          .fork()
          .find(Blog, {}, { orderBy: { id: 'asc' }, limit, populate: ['posts'], disableIdentityMap: !tracked }),
      ),
    async insertBlogs(blogs) {
      const em = orm.em.fork();
      const added = blogs.map((blog) => em.create(Blog, blog, { partial: true }));
      return asRows<BlogRow[]>(em.flush().then(() => added));
    },
    async updatePosts(lastId) {
      const em = orm.em.fork();
      for (const post of await em.find(Post, { id: { $lte: lastId } })) post.views = nextViews(post);
      await em.flush();
    },
  };
}
