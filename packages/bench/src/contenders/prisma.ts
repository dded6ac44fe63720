import { PrismaPg } from '@prisma/adapter-pg';
import { nextViews } from '../data.ts';
import { PrismaClient } from '../generated/prisma/client.ts';
import type { Contender } from './contender.ts';
import { insertInTwoSteps } from './graphs.ts';

export function open(url: string): Contender {
  const db = new PrismaClient({
    adapter: new PrismaPg({ connectionString: url }),
    transactionOptions: { timeout: 60_000 },
  });
  return {
    findPost: (id) => db.post.findUnique({ where: { id } }),
    listPosts: () => db.post.findMany(),
    blogsWithPosts: (take) =>
      db.blog.findMany({ relationLoadStrategy: 'query', orderBy: { id: 'asc' }, take, include: { posts: true } }),
    insertBlogs: (blogs) =>
      db.$transaction((tx) =>
        insertInTwoSteps(
          blogs,
          (data) => tx.blog.createManyAndReturn({ data, select: { id: true } }),
          (data) => tx.post.createManyAndReturn({ data, select: { id: true } }),
        ),
      ),
    async updatePosts(lastId) {
      const rows = await db.post.findMany({ where: { id: { lte: lastId } } });
      await db.$transaction(
        rows.map((post) =>
          db.post.update({ where: { id: post.id }, data: { views: nextViews(post) }, select: { id: true } }),
        ),
      );
    },
  };
}
