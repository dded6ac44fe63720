import 'reflect-metadata';
import { DataSource, EntitySchema, LessThanOrEqual } from 'typeorm';
import { type BlogRow, nextViews, type PostRow } from '../data.ts';
import type { Contender } from './contender.ts';
import { insertInTwoSteps } from './graphs.ts';

const id = { type: 'integer', primary: true, generated: 'increment' } as const;

const Blog = new EntitySchema<BlogRow & { posts: PostRow[] }>({
  name: 'blogs',
  columns: { id, name: { type: 'text' }, url: { type: 'text' } },
  relations: { posts: { type: 'one-to-many', target: 'posts', inverseSide: 'blog' } },
});

const Post = new EntitySchema<PostRow & { blog?: BlogRow }>({
  name: 'posts',
  columns: {
    id,
    blogId: { type: 'integer' },
    title: { type: 'text' },
    body: { type: 'text' },
    views: { type: 'integer' },
    published: { type: 'boolean' },
    createdAt: { type: 'timestamptz' },
  },
  relations: { blog: { type: 'many-to-one', target: 'blogs', joinColumn: { name: 'blogId' }, inverseSide: 'posts' } },
});

export async function open(url: string): Promise<Contender> {
  const source = await new DataSource({ type: 'postgres', url, entities: [Blog, Post] }).initialize();
  const posts = source.getRepository(Post);
  return {
    findPost: (id) => posts.findOneBy({ id }),
    listPosts: () => posts.find(),
    blogsWithPosts: (take) =>
      source.getRepository(Blog).find({ order: { id: 'ASC' }, take, relations: { posts: true } }),
    insertBlogs: (blogs) =>
      source.transaction((manager) =>
        insertInTwoSteps(
          blogs,
          async (rows) => (await manager.insert(Blog, rows)).raw,
          async (rows) => (await manager.insert(Post, rows)).raw,
        ),
      ),
    async updatePosts(lastId) {
      const rows = await posts.findBy({ id: LessThanOrEqual(lastId) });
      for (const post of rows) post.views = nextViews(post);
      // The columns are listed so that the generated key is sent too.
      const upsert = source.createQueryBuilder().insert().into(Post, Object.keys(Post.options.columns));
      await upsert.values(rows).orUpdate(['views'], ['id']).updateEntity(false).execute();
    },
  };
}
